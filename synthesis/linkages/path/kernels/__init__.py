"""What the compiled parts of the path searches share."""
