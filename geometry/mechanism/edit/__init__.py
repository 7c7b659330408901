"""The editor's changes, each a function from one linkage to the next."""
