"""Path synthesis with four-bars."""
