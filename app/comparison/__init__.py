"""Sweeps of one input, and designs side by side. The command and the window share these."""
