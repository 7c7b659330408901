"""Exact outlines and solids, with their meshes, poses, mass properties and clearance."""
