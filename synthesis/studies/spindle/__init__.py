"""A spindle's stiffness, modes and response."""
