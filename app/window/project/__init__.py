"""The open project: its history, its solves and its files."""
