"""Compiles a mechanism into equations, and finds its motion and its forces."""
