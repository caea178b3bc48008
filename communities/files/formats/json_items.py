"""The records of a JSON or JSON Lines file, one at a time, each with the line on which it begins.

A list's path is the keys that lead to it, joined by dots. It passes through other lists without an index, so
`products.reviews` is the reviews of every product.
"""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from communities.files.fields import recognised
from communities.files.formats.json_cursor import JsonCursor
from communities.files.options import FileError

Items = Iterator[tuple[int, Any]]

# The keys under which an object at the top of the file commonly wraps its list of records.
ENVELOPES = ("items", "data", "records", "results", "rows", "feedback", "reviews", "ratings")


def items(cursor: JsonCursor, inherit_ratee: bool) -> Items:
    """Yield (line number, record) for each record at the top level of a JSON file.

    Records may follow one another as in JSON Lines, be in a list, or be in a wrapper such as `{"items":
    [...]}`. With `inherit_ratee`, a record that names no rated member gets the one that its wrapper names.
    """
    line_by_line = is_record(cursor.first_line_value())
    while mark := cursor.peek():
        line = cursor.line
        if line_by_line:
            yield line, cursor.value_within_line()
        elif mark == "[":
            yield from _list(cursor)
        elif is_record(outer := cursor.object_ahead()):
            yield line, cursor.value()
        else:
            yield from _inheriting(_envelope(cursor), _ratee_keys("", outer) if inherit_ratee else {})


def items_at(cursor: JsonCursor, path: str, inherit_ratee: bool) -> Items:
    """Yield (line number, record) for each record in the JSON lists at `path`, such as `sellers.reviews`.

    With `inherit_ratee`, a record that names no rated member gets the one that an enclosing object names,
    such as the seller's id.
    """

    def search(here: str, inherited: dict[str, str]) -> Items:
        mark = cursor.peek()
        if mark in ("[", "{") and here == path:
            # Converters from XML write a list of one as its only element.
            found = _list(cursor) if mark == "[" else iter([(cursor.line, cursor.value())])
            yield from _inheriting(found, inherited)
        elif mark == "[" and (not here or path.startswith(here + ".")):
            for _element in cursor.elements():
                yield from search(here, inherited)
        elif mark == "{" and (not here or path.startswith(here + ".")):
            if inherit_ratee:
                inherited = inherited | _ratee_keys(here, cursor.object_ahead())
            for key in cursor.keys():  # noqa: SIM118
                yield from search(joined(here, key), inherited)
        else:
            cursor.skip()

    while cursor.peek():
        yield from search("", {})


def joined(path: str, key: str) -> str:
    return f"{path}.{key[:200]}" if path else key[:200]


def labels_of(record: dict[str, Any], depth: int = 4) -> list[str]:
    """Return a JSON record's keys as column names, with nested keys written like `buyer.id`.

    Objects are followed down to `depth` levels. Keys that hold lists are left out.
    """
    labels = []
    for key, value in record.items():
        if isinstance(value, dict) and depth > 1:
            labels += [joined(key[:200], inner) for inner in labels_of(value, depth - 1)]
        elif not isinstance(value, list):
            labels.append(key)
    return labels


def is_record(value: Any) -> bool:
    """Whether the value is an object that stands for one row, and not a wrapper around a list of rows."""
    if not isinstance(value, dict):
        return False
    plain = [key for key, inner in value.items() if isinstance(inner, str)]
    lists = [key for key, inner in value.items() if isinstance(inner, list)]
    wraps = any(key.lower() in ENVELOPES or len(plain) < 2 for key in lists)
    return not wraps or {"value", "time"} <= recognised(plain)


def _list(cursor: JsonCursor) -> Items:
    for _element in cursor.elements():
        if cursor.at_list_of_objects():  # A list of pages.
            yield from _list(cursor)
        else:
            yield cursor.line, cursor.value()


def _envelope(cursor: JsonCursor) -> Items:
    line, found = cursor.line, ""
    for key in cursor.keys():  # noqa: SIM118
        if cursor.peek() != "[" or key.lower() not in ENVELOPES:
            cursor.skip()
        elif found:
            raise FileError(
                _(
                    "Line %(line)s: the JSON object has a second list of records. "
                    "Give --list %(first)s or --list %(second)s."
                )
                % {"line": cursor.line, "first": found, "second": key},
                "list_path",
            )
        else:
            found = key
            yield from _list(cursor)
    if not found:
        raise FileError(_("Line %(line)s: the JSON object has no list of records.") % {"line": line})


def _inheriting(found: Items, inherited: dict[str, str]) -> Items:
    """Add the rated member that an enclosing object names (`inherited`) to each record that names none."""
    for line, item in found:
        if inherited and isinstance(item, dict) and "ratee" not in recognised(labels_of(item)):
            item = inherited | item
        yield line, item


def _ratee_keys(path: str, outer: dict[str, Any] | None) -> dict[str, str]:
    """Return the fields of a JSON object that say who is rated, such as {"seller_id": "7"}.

    `outer` is the object that contains a list of ratings.

    The keys `id` and `name` take a prefix from the object's `path`: in a list of `sellers`, `id` becomes
    `seller_id`.
    """
    kind = path.rpartition(".")[2].removesuffix("s")
    named = {
        f"{kind}_{key}" if key in ("id", "name") else key: value
        for key, value in (outer or {}).items()
        if isinstance(value, str)
    }
    return {key: value for key, value in named.items() if recognised([key]) == {"ratee"}}
