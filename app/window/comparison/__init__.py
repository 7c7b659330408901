"""Dialogs that set designs against each other: a sweep of one input, and columns side by side."""
