"""The fault frequencies of a rolling bearing, and where they meet resonances."""
