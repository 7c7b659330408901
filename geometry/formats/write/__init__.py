"""Writers of drawings, solids, meshes and tables."""
