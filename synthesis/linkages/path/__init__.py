"""Linkages whose tracer follows a curve."""
