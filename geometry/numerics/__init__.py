"""Numerical methods, which know nothing of mechanisms."""
