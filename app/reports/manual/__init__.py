"""The manual as the program reads it: its pages, its contents, and a search through them."""
