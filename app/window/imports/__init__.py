"""Bringing in users' files: by File > Import, by dropping them, and by pasting."""
