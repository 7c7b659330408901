"""The frequencies and logarithmic decrements in a measured ring-down, with standard errors."""
