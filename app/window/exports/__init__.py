"""The export dialog, and the exports that it starts."""
