"""The error for a file whose columns are unclear, which suggests a --columns option that would settle it."""

import shlex
from dataclasses import dataclass

from django.utils.translation import gettext as _

from communities.files.fields import plain
from communities.files.options import FileError
from communities.files.recognition.content import is_prose
from communities.files.recognition.guessing import ColumnGuesser

_MOST_LISTED = 10


@dataclass(frozen=True)
class Candidate:
    """A column that could hold a field such as the rating, offered to the user when the choice is unclear.

    `place` is its index from 0, `header` is empty if the file has none, and `samples` are a few of its cells.
    """

    place: int
    header: str
    samples: tuple[str, ...]

    def __str__(self) -> str:
        column = f"{self.header[:60]!r} (#{self.place + 1})" if self.header else f"#{self.place + 1}"
        samples = ", ".join(map(repr, self.samples)) or _("empty cells")
        return _("%(column)s, with %(samples)s") % {"column": column, "samples": samples}


class UnclearColumns(FileError):
    """The error for a file in which no column, or more than one, fits a field such as the rating.

    `candidates` maps each such field to the columns that could hold it, if any.
    """

    def __init__(self, message: str, candidates: dict[str, list[Candidate]]) -> None:
        super().__init__(message, "columns")
        self.candidates = candidates


def unclear_columns(guesser: ColumnGuesser, missing: list[str]) -> UnclearColumns:
    """Build the error for a file with `missing` required fields, or with several equally good columns."""
    choices = guesser.ties | {name: guesser.suggestions(name) for name in missing if name not in guesser.ties}
    candidates = {name: [_candidate(guesser, at) for at in places] for name, places in choices.items()}
    has_names = guesser.headers or guesser.options.columns.strip()
    lines = _advice(guesser, candidates) if has_names else _advice_without_header(guesser, candidates)
    return UnclearColumns("\n".join(lines), candidates)


def _advice(guesser: ColumnGuesser, candidates: dict[str, list[Candidate]]) -> list[str]:
    headers, lines = guesser.headers, []
    # A list in order cannot be added to, so it is written out as positions.
    given = guesser.options.columns.strip(", ")
    entries = (
        [given] if "=" in given else [f"{name}=#{at + 1}" for name, at in guesser.places.items() if given]
    )
    blank = "HEADER" if headers else "#N"
    targets = {
        name: column_name(found[0].place, headers) if len(found) == 1 else blank
        for name, found in candidates.items()
    }

    def option(chosen: dict[str, str]) -> str:
        return columns_option([*entries, *(f"{name}={target}" for name, target in chosen.items())])

    if unknown := [name for name in candidates if name not in guesser.ties]:
        # Translators: joins the names of fields, as in "value and time".
        fields = _(" and ").join(unknown)
        lines.append(
            _("No column is known for %(fields)s.") % {"fields": fields} + " " + headers_sentence(headers)
        )
    if "ratee" in unknown:
        others = {name: target for name, target in targets.items() if name != "ratee"}
        for_one = f"--ratee ID {option(others)}" if entries or others else "--ratee ID"
        lines.append(_("If the file is about one member, %(option)s is enough.") % {"option": for_one})
    several = {name: found for name, found in candidates.items() if len(found) > 1}
    for name, found in several.items():
        lines.append(_("More than one column could be %(name)s.") % {"name": name})
        for each in found[:_MOST_LISTED]:
            lines.append(_choice(each, option(targets | {name: column_name(each.place, headers)})))
    if not all(candidates.values()) and not several:
        lines.append(_("Fill in: %(option)s") % {"option": option(targets)})
    elif not several:
        lines += [
            _("Only one column fits %(name)s: %(column)s.") % {"name": name, "column": found[0]}
            for name, found in candidates.items()
        ]
        lines.append(_("If that is right, use: %(option)s") % {"option": option(targets)})
    return lines


def _advice_without_header(guesser: ColumnGuesser, candidates: dict[str, list[Candidate]]) -> list[str]:
    lines = [_("The file has no header. Name its columns in order, with - for one to skip. They are:")]
    lines += [f"  {_candidate(guesser, place)}" for place in range(min(len(guesser.cells), _MOST_LISTED))]
    times, values = candidates["time"], candidates["value"]
    if len(times) != 1 or not values:
        return [*lines, _("For example: %(option)s") % {"option": "--columns rater,ratee,value,time"}]
    if len(values) > 1:
        lines.append(_("More than one column could be %(name)s.") % {"name": "value"})
        orders = {each: _order(guesser, each.place, times[0].place) for each in values[:_MOST_LISTED]}
        lines += [_choice(each, columns_option(order)) for each, order in orders.items()]
        return [*lines, _("Check which column is the reviewer, and which is who is rated.")]
    order = _order(guesser, values[0].place, times[0].place)
    if {"rater", "ratee"} <= set(order):
        advice = _("If #%(rater)s is who is rated, exchange it with #%(ratee)s. Otherwise use: %(option)s")
        places = {name: order.index(name) + 1 for name in ("rater", "ratee")}
        return [*lines, advice % {**places, "option": columns_option(order)}]
    if "ratee" not in order and not guesser.options.ratee.strip():
        return [
            *lines,
            _("Put %(field)s in place of a -, or give --ratee ID, in: %(option)s")
            % {"field": "ratee", "option": columns_option(order)},
        ]
    return [
        *lines,
        _("Check each name against its column, and use: %(option)s") % {"option": columns_option(order)},
    ]


def _order(guesser: ColumnGuesser, value: int, time: int) -> list[str]:
    """Suggest the field for each column of a file without a header. "-" marks a column to skip."""
    names, cells = {value: "value", time: "time"}, guesser.cells
    free = [place for place in range(len(cells)) if place not in names]
    texts = [place for place in free if is_prose(cells[place], guesser.options)]
    people = [place for place in free if place not in texts]
    if guesser.options.ratee.strip():
        # One name on every row, or one of many words, is the ratee's or a product's.
        varied = (place for place in people if len(set(cells[place])) > 1 or len(cells[place]) == 1)
        people, parties = [at for at in varied if all(cell.count(" ") < 2 for cell in cells[at])], ["rater"]
    else:
        parties = ["rater", "ratee"][-len(people) :]
    if len(people) == len(parties):
        names |= zip(people, parties, strict=True)
    names |= zip(texts, ["comment"], strict=False)
    return [names.get(place, "-") for place in range(max(names) + 1)]


def _candidate(guesser: ColumnGuesser, place: int) -> Candidate:
    distinct = dict.fromkeys(cell[:30] for cell in guesser.cells[place] if cell)
    return Candidate(place, guesser.headers[place] if guesser.headers else "", tuple(distinct)[:3])


def _choice(candidate: Candidate, option: str) -> str:
    return "  " + _("For %(column)s, use: %(option)s") % {"column": candidate, "option": option}


def several_columns(name: str, places: list[int], headers: list[str]) -> str:
    # Translators: joins columns, as in "'Stars' (#3) or 'Rating' (#4)".
    columns = _(" or ").join(
        f"{headers[at][:60]!r} (#{at + 1})" if headers else f"#{at + 1}" for at in places[:5]
    )
    return _("More than one column could be %(name)s: %(columns)s.") % {"name": name, "columns": columns}


def headers_sentence(headers: list[str]) -> str:
    if not headers:
        return _("The file has no header.")
    return _("The headers are %(headers)s.") % {"headers": listing(headers)}


def listing(labels: list[str]) -> str:
    return ", ".join(repr(label[:60]) for label in labels[:30]) + (", …" if len(labels) > 30 else "")


def column_name(place: int, headers: list[str]) -> str:
    """Return how to refer to the column at index `place` in a suggested --columns option.

    That is its header, if the header is unique and safe to paste. Otherwise it is its position, such as "#3".
    """
    header = headers[place].strip() if headers else ""
    unique = plain(header) and [plain(each) for each in headers].count(plain(header)) == 1
    safe = header.isprintable() and len(header) <= 60 and not set(header) & set("=,#")
    return header if unique and safe else f"#{place + 1}"


def columns_option(entries: list[str]) -> str:
    notation = ",".join(entries)
    return f"--columns{'=' if notation.startswith('-') else ' '}{shlex.quote(notation)}"
