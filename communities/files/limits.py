"""Bounds on a file, well above real use. They keep the time and memory of a read bounded."""

FILE_BYTES = 2**30
ROWS = 10_000_000
COLUMNS = 1_000
ROW_CHARACTERS = 1_000_000
CELL_CHARACTERS = 131_072  # The csv module's own limit, which can only be changed for the whole process.
NESTING = 32
UNPACKED_BYTES = 2**30
SHARED_TEXT_BYTES = 2**27  # A workbook's shared strings are the one part that is held in memory.
INDEX_BYTES = 2**24  # Each of a workbook's lists of sheets and styles.
HEAD_ROWS = 100  # The header must be among this many rows that are not empty.
