"""The pictures of a design, and the time cursor that they follow."""
