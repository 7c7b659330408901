"""Motion synthesis: linkages that carry a body through given poses."""
