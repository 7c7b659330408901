"""A moving linkage as parts that can be made: plates in layers, on pins, over a base."""
