"""Limits on a file, well above real use. They bound the time and memory that reading it takes."""

FILE_BYTES = 2**30
UNPACKED_BYTES = 2**30  # The unpacked size of a gzip, a zip or a workbook.
ZIP_DIRECTORY_BYTES = 2**22  # A zip's list of its files, which is held in memory.
ZIP_MEMBERS = 500  # The files in a zip that could hold an export. Each is opened.
ROWS = 10_000_000
EMPTY_ROWS = 2**21  # Not counting one after each row. A spreadsheet may write all its 2**20 rows.
STRAY_CHARACTERS = 100_000  # Characters that are not valid in the file's encoding.
COLUMNS = 1_000
ROW_CHARACTERS = 1_000_000
HEAD_ROWS = 100  # The header must be among this many rows that are not empty.
NESTING = 32  # The depth of JSON, and of an XLSX workbook's XML.
SHARED_TEXT_BYTES = 2**27  # An XLSX workbook's shared strings, which are held in memory.
INDEX_BYTES = 2**24  # Each of an XLSX workbook's lists of sheets and styles.
CONVERSION_BYTES = 384 * 2**20  # The memory of the process that converts an XLS, XLSB or ODS workbook.
CONVERSION_SECONDS = 60  # That process's CPU time.
