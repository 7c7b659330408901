"""The widgets for drawing a linkage."""
