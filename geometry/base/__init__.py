"""What all else stands on: errors, units, arrays, text, processes and fields."""
