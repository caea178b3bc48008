"""Serving a file of exported ratings to the portal through `partner serve`, and reloading it on change."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from hashlib import blake2b
from pathlib import Path

import msgspec

from communities.adapters.base import Page
from communities.feedback.records import Member, Record, Retraction, is_address
from communities.files import BadRow, FeedbackFile, FileError, FileRow, ReadOptions, legacy
from communities.partner.members_file import read_members
from communities.partner.snapshot import Snapshot
from communities.partner.source import SourceError, feedback_item, member_item, warn

# File times are coarse: without this pause, a second write in the same tick would go unseen.
SETTLE_SECONDS = 0.02


class FileSource:
    """Provides the lists of members and ratings that `partner serve` publishes, from a feedback file.

    The optional `members` file says who consents to sharing. Without it, every rated member counts as
    consenting. Raises SourceError if either file cannot be read.
    """

    def __init__(self, path: Path, options: ReadOptions | None = None, members: Path | None = None) -> None:
        self._path = Path(path)
        self._options = options or ReadOptions()
        self._members_path = Path(members) if members else None
        self._lock = threading.Lock()
        self._version: list[tuple[int, ...]] = []
        self._current()

    def members(self, cursor: str, limit: int) -> Page:
        return self._current().members.page(cursor, limit)

    def feedback(self, cursor: str, limit: int, member: str = "") -> Page:
        feeds = self._current()
        return (feeds.by_ratee.get(member, Snapshot()) if member else feeds.feedback).page(cursor, limit)

    def _current(self) -> "_Feeds":
        with self._lock:
            try:
                if (version := self._stat()) != self._version:
                    time.sleep(SETTLE_SECONDS)
                    members = read_members(self._members_path) if self._members_path else None
                    file = FeedbackFile(self._path, self._options)
                    feeds = _Feeds(self._rows(file), members, handles=file.ratees_are_handles)
                    if self._stat() != version:
                        raise SourceError("A file changed while it was being read.")
                    self._feeds, self._version = feeds, version
            except OSError as error:
                raise SourceError(f"{error.filename} cannot be read: {error.strerror}.") from None
            except FileError as error:
                raise SourceError(str(error)) from None
            return self._feeds

    def _stat(self) -> list[tuple[int, ...]]:
        stats = [path.stat() for path in (self._path, self._members_path) if path]
        return [(stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for stat in stats]

    def _rows(self, file: FeedbackFile) -> Iterator[FileRow]:
        occurrences: Counter[str] = Counter()
        for row, known_as in legacy.served_rows(file):
            if isinstance(row, BadRow):
                continue
            record = row.record
            if isinstance(record, Record):
                known_as = known_as or record
                record.id = record.id if "retracted" in file.mapping else known_as.id
                if record.id is None:
                    # The portal stores ids as they are, so the rater has no part in one.
                    key = blake2b(f"{known_as.ratee}\0{known_as.time!r}".encode(), digest_size=10).hexdigest()
                    occurrences[key] += 1
                    record.id = f"{key}-{occurrences[key]}"
            if not row.left_out:
                yield row
        if any(field != header for field, header in file.mapping.items()):
            warn(f"{self._path}: {file.mapping_note}")
        for message in *file.problems, *file.notes:
            warn(f"{self._path}: {message}")


class _Feeds:
    def __init__(self, rows: Iterator[FileRow], members: dict[str, Member] | None, *, handles: bool) -> None:
        self.members = Snapshot()
        self.feedback = Snapshot()
        self.by_ratee: defaultdict[str, Snapshot] = defaultdict(Snapshot)
        known = {} if members is None else members
        listed_for: dict[str | None, str] = {}
        for row in rows:
            record = row.record
            ratee = record.ratee if isinstance(record, Record) else None
            if ratee and members is None and not (ratee in known and known[ratee].email):
                email = row.ratee_email or (ratee if is_address(ratee) and not handles else "")
                known[ratee] = Member(ratee, True, email=email)
            if record.id in listed_for and listed_for[record.id] != ratee:
                self._list(Retraction(str(record.id)), listed_for.pop(record.id))
            if ratee in known and known[ratee].consent:
                listed_for[record.id] = ratee
                self._list(record, ratee)
        for member in known.values():
            self.members.append(msgspec.json.encode(member_item(member)))

    def _list(self, record: Record | Retraction, ratee: str) -> None:
        item = msgspec.json.encode(feedback_item(record))
        self.feedback.append(item)
        self.by_ratee[ratee].append(item)
