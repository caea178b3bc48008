"""Reading feedback files (CSV, JSON and spreadsheets) as a stream of validated records."""

from communities.files.options import FileError, ReadOptions, add_read_arguments, read_options
from communities.files.previews import Preview, preview
from communities.files.reader import FeedbackFile
from communities.files.recognition.advice import Candidate, UnclearColumns
from communities.files.rows import BadRow, FileRow

__all__ = [
    "BadRow",
    "Candidate",
    "FeedbackFile",
    "FileError",
    "FileRow",
    "Preview",
    "ReadOptions",
    "UnclearColumns",
    "add_read_arguments",
    "preview",
    "read_options",
]
