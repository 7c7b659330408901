"""A design's report: one description of its content, set as PDF or as HTML."""
