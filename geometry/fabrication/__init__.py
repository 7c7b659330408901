"""What a workshop gets: cut sheets with their kerf and nesting, and drawings."""
