"""Designs in words and tables: summaries, comparisons, sweeps, and reports as PDF or HTML."""
