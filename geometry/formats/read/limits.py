"""How much a file may hold. Each is far above what designers bring, and is in the manual."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
"""Of a spreadsheet, or of anything else that is stored compressed."""
POINTS = 1_000_000
"""The rows of a table, or the points of all of a drawing's curves."""
COLUMNS = 1000
ENTITIES = 200_000
"""Of a drawing, once its blocks and reused shapes are expanded."""
NESTING = 64
"""Of blocks, and of XML, YAML and JSON."""
