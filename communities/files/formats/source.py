"""Reading a file's bytes, even from inside a gzip or a zip, which is unpacked as a stream and not to disk."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from gzip import BadGzipFile, GzipFile
from io import BufferedReader
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from communities.files import limits
from communities.files.options import FileError


@dataclass(frozen=True)
class ByteSource:
    """A file's content that can be read repeatedly: each call of `open` gives a new seekable stream.

    `size` is the content's length in bytes, after any decompression.
    """

    open: Callable[[], AbstractContextManager[Any]]
    size: int

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def chunks(self, skip: int = 0) -> Iterator[bytes]:
        with self.open() as stream:
            stream.seek(skip)
            while chunk := stream.read(2**18):
                yield chunk


def without_gzip(source: ByteSource) -> ByteSource:
    """Return the contents of a gzip as a source, or the source itself if it is not a gzip."""
    if source.start(2) != b"\x1f\x8b":
        return source

    @contextmanager
    def unpacked() -> Iterator[GzipFile]:
        with damage_refused(), source.open() as packed, GzipFile(fileobj=packed, mode="rb") as stream:
            yield stream

    # The size that a gzip states covers only its last part, and may be false, so the bytes are counted.
    size = 0
    for chunk in ByteSource(unpacked, 0).chunks():
        size += len(chunk)
        check_unpacked(size)
    return ByteSource(unpacked, size)


@contextmanager
def open_zip(source: ByteSource) -> Iterator[ZipFile]:
    with damage_refused(), source.open() as stream, ZipFile(_ShortReads(stream)) as archive:
        yield archive


@contextmanager
def damage_refused() -> Iterator[None]:
    """Turn the errors that gzip and zipfile raise for a damaged file into a FileError."""
    try:
        yield
    except (BadGzipFile, BadZipFile, EOFError, RuntimeError, OverflowError, ValueError, zlib.error) as error:
        raise FileError(_("The file is damaged or cut short. Download or save it again.")) from error


def check_unpacked(size: int) -> None:
    """Raise FileError if `size`, a file's length once unpacked, is over `limits.UNPACKED_BYTES`.

    The sizes that a zip declares can be trusted here, since zipfile never unpacks more of a file than its
    declared size.
    """
    if size > limits.UNPACKED_BYTES:
        raise FileError(
            _("The file unpacks to over the limit of %(limit)s bytes. Split the export.")
            % {"limit": f"{limits.UNPACKED_BYTES:,}"}
        )


def check_member(member: ZipInfo) -> None:
    if member.flag_bits & 1:
        raise FileError(_("The zip has a password. Unpack it, and import the export itself."))
    # zipfile unpacks bzip2 and LZMA without a bound on memory.
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise FileError(_("The zip uses a rare compression. Unpack it, and import the export itself."))


class _ShortReads(BufferedReader):
    """A file wrapper that refuses very large reads, so that a zip's list of files cannot exhaust memory.

    zipfile fetches that list in one read, and then keeps it in memory at ten times its size.
    """

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > limits.ZIP_DIRECTORY_BYTES:
            raise too_many_members()
        return super().read(size)


def too_many_members() -> FileError:
    return FileError(_("The zip holds too many files. Unpack it, and import the export itself."))
