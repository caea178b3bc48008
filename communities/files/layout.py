"""Deciding which column of a file's table holds which field of a rating, such as the ratee or the time."""

from dataclasses import dataclass, field
from itertools import chain

from django.utils.translation import gettext as _

from communities.feedback.records import MAX_ID
from communities.files.cells.dates import is_clock
from communities.files.columns import ColumnChoices, parse_columns
from communities.files.fields import RATEE_EMAIL, exact_candidates, meaning, missing_fields, plain
from communities.files.formats.table import Line, Table
from communities.files.header import find_header, titles_and_width
from communities.files.options import FileError, ReadOptions
from communities.files.recognition.advice import headers_sentence, several_columns, unclear_columns
from communities.files.recognition.content import is_prose
from communities.files.recognition.guessing import ColumnGuesser
from communities.files.recognition.headers import header_matches
from communities.files.recognition.overlooked import overlooked_columns
from communities.files.recognition.twins import twin_keys
from communities.files.recognition.vocabulary import concepts


@dataclass
class Layout:
    """Where a table's data begins, and which column contains which field. A "place" is a column's index."""

    labels: list[str]
    skip: int = 0  # Rows before the data: the titles and the header.
    header: list[str] | None = None  # The header row as written, if the table has one among its rows.
    named: list[str] = field(default_factory=list)  # The header row or the JSON keys. Empty without either.
    places: dict[str, int] = field(default_factory=dict)
    # A second column that is joined to a field's first: the time of day, or the cons after the pros.
    joined: dict[str, int] = field(default_factory=dict)
    # The JSON keys that are read for a field in a record that lacks its first.
    fallbacks: dict[str, list[int]] = field(default_factory=dict)
    exact_places: dict[str, int] = field(default_factory=dict)  # By --columns and exact headers alone.
    notes: list[str] = field(default_factory=list)
    problem: FileError | None = None  # Kept rather than raised, since a preview shows the table regardless.

    @property
    def merged(self) -> set[str]:
        """The fields that are read from several columns, such as a time from a date and a time of day."""
        return {*self.joined, *self.fallbacks}

    @property
    def used(self) -> set[int]:
        """The indexes of the columns that some field is read from."""
        return {*self.places.values(), *self.joined.values(), *chain(*self.fallbacks.values())}

    def find(self, header: str) -> list[int]:
        """Return the indexes of the columns with this header.

        If none matches exactly, letter case, spaces and punctuation are ignored.
        """
        found = [place for place, cell in enumerate(self.named) if cell.strip() == header]
        return found or [place for place, cell in enumerate(self.named) if plain(cell) == plain(header) != ""]


def choose_table(tables: list[Table], options: ReadOptions) -> tuple[Table, Layout]:
    """Choose which of a file's tables (such as a workbook's sheets) to read, and return it with its layout.

    The first table with every required column wins. Failing that, the one with the most recognised columns is
    returned, and its `Layout.problem` says what is wrong.
    """
    tried = []
    for table in tables:
        layout = _lay_out(table, options)
        if layout.problem is None:
            return table, layout
        tried.append((table, layout))
    return max(tried, key=lambda pair: (len(pair[1].places), len(pair[1].labels)))


def _lay_out(table: Table, options: ReadOptions) -> Layout:
    columns, head = parse_columns(options.columns, has_ratee=bool(options.ratee.strip())), table.head()
    if not head:
        return Layout([], problem=FileError(_("The file is empty.")) if table.labels is None else None)
    layout = _label_columns(table, head, columns, options) if table.labels is None else Layout(table.labels)
    layout.named = layout.header or table.labels or []
    rows = [cells for _line, cells in head[layout.skip :] if cells != layout.header]
    cells = [
        [row[at].strip()[:MAX_ID] if at < len(row) else "" for row in rows]
        for at in range(len(layout.labels))
    ]
    twins = {} if table.labels is None else twin_keys(layout.labels, cells)
    cells = [
        [
            next(filter(None, each), "")
            for each in zip(*(cells[at] for at in (place, *twins.get(place, ()))), strict=True)
        ]
        for place in range(len(cells))
    ]
    guesser = ColumnGuesser(layout.named, cells, options, layout.places)
    try:
        _place_as_told(layout, columns)
        layout.exact_places = dict(layout.places)
        # Positions alone, if they cover the required fields, are a whole mapping: nothing is added to them.
        if not columns.listed and (columns.headers or missing_fields(layout.places, options)):
            exact = exact_candidates(layout.named, layout.places.values())
            layout.exact_places |= {
                name: found[0]
                for name, found in exact.items()
                if name not in {*layout.places, *columns.unwanted}
            }
            retractions = "value" not in layout.exact_places and not missing_fields(
                layout.exact_places, options
            )
            guesser.guess(columns.unwanted | ({"value", "time"} if retractions else set()))
            _place_address(layout, columns)
        _join_date_and_clock(layout, cells)
        _join_pros_and_cons(layout)
        _join_twins(layout, twins)
        _refuse_prose(layout, cells, options)
        if (missing := missing_fields(layout.places, options)) or guesser.ties:
            raise unclear_columns(guesser, missing)
        layout.notes += overlooked_columns(guesser, layout.used, columns.unwanted)
    except FileError as error:
        layout.problem = error
    _describe(layout)
    return layout


def _label_columns(table: Table, head: list[Line], columns: ColumnChoices, options: ReadOptions) -> Layout:
    rows = [cells for _, cells in head]
    at = find_header(rows, columns, options)
    if at is None:
        titles, width = titles_and_width(rows, columns, even_rows=table.even_rows)
        layout = Layout([f"#{place + 1}" for place in range(width)], titles)
    else:
        header, titles = rows[at], at
        labels = [" ".join(cell.split()) or f"#{place}" for place, cell in enumerate(header, 1)]
        layout = Layout(labels, at + 1, header)
    if titles == 1:
        layout.notes.append(_("Title rows are skipped (line %(line)s).") % {"line": head[0][0]})
    elif titles:
        first, last = head[0][0], head[titles - 1][0]
        layout.notes.append(
            _("Title rows are skipped (lines %(first)s to %(last)s).") % {"first": first, "last": last}
        )
    if at is not None and columns.positions:
        layout.notes.append(_("Line %(line)s is a header, so it is skipped.") % {"line": head[at][0]})
    return layout


def _place_as_told(layout: Layout, columns: ColumnChoices) -> None:
    for name, place in columns.positions.items():
        if place >= len(layout.labels):
            raise FileError(
                _("--columns puts %(name)s in column %(position)s, but the file has %(columns)s.")
                % {"name": name, "position": place + 1, "columns": len(layout.labels)},
                "columns",
            )
        layout.places[name] = place
    for name, label in columns.headers.items():
        found = layout.find(label)
        if not found:
            problem = _("--columns names the header %(header)s.") % {"header": repr(label)}
            raise FileError(" ".join([problem, headers_sentence(layout.named)]), "columns")
        if len(found) > 1:
            advice = _("Give its position, as in --columns %(example)s.") % {
                "example": f"{name}=#{found[0] + 1}"
            }
            raise FileError(" ".join([several_columns(name, found, layout.named), advice]), "columns")
        layout.places[name] = found[0]


def _place_address(layout: Layout, columns: ColumnChoices) -> None:
    """Assign the column headed `ratee_email`, if there is one, to the field for the ratee's e-mail address.

    No other header is guessed to be that field, since whoever owns the address gets the member's account.
    """
    if RATEE_EMAIL not in {*layout.places, *columns.unwanted} and "ratee" in layout.places:
        for place in set(layout.find(RATEE_EMAIL)) - layout.used:
            layout.places[RATEE_EMAIL] = place


def _join_date_and_clock(layout: Layout, cells: list[list[str]]) -> None:
    def holds_clocks(place: int) -> bool:
        filled = [cell for cell in cells[place] if cell.strip()]
        return 2 * sum(map(is_clock, filled)) > len(filled)

    if (place := layout.places.get("time")) is None:
        return
    others = [
        (match, other)
        for other, header in enumerate(layout.named)
        if other not in layout.places.values()
        and (match := header_matches(header).get("time"))
        and not match.doubtful
        and holds_clocks(other) != holds_clocks(place)
    ]
    if not others:
        return
    other = min(others)[1]
    date, clock = (other, place) if holds_clocks(place) else (place, other)
    if not any(":" in cell.strip().removesuffix(" 00:00:00") for cell in cells[date]):
        layout.places["time"], layout.joined["time"] = date, clock


def _join_pros_and_cons(layout: Layout) -> None:
    found = [concepts(header) for header in layout.named]
    if found and (place := layout.places.get("comment")) is not None and "pros" in found[place]:
        cons = found[place] - {"pros"} | {"cons"}
        if cons in found and found.index(cons) not in layout.places.values():
            layout.joined["comment"] = found.index(cons)


def _join_twins(layout: Layout, twins: dict[int, list[int]]) -> None:
    for name, place in layout.places.items():
        if others := [other for other in twins.get(place, ()) if other not in layout.used]:
            layout.fallbacks[name] = others


def _refuse_prose(layout: Layout, cells: list[list[str]], options: ReadOptions) -> None:
    """Raise FileError if the column chosen for the rating holds free text, even if --columns chose it."""
    if (place := layout.places.get("value")) is not None and is_prose(cells[place], options):
        problem = _("%(column)s holds free text, so it cannot be the rating. Name another column as value.")
        raise FileError(problem % {"column": repr(layout.labels[place])}, "columns")


def _describe(layout: Layout) -> None:
    seconds = [(name, place) for name, places in layout.fallbacks.items() for place in places]
    for name, second in [*layout.joined.items(), *seconds]:
        layout.notes.append(
            _("The %(name)s is read from %(first)s and %(second)s.")
            % {
                "name": name,
                "first": repr(layout.labels[layout.places[name]]),
                "second": repr(layout.labels[second]),
            }
        )
    for name, place in layout.places.items():
        own, rank = (meaning(layout.named[place]) if layout.named else None) or (name, 0)
        if own != name and rank == 0 and layout.exact_places.get(name) == place:
            layout.notes.append(
                _("The column headed %(own)s is read as %(name)s, as --columns says.")
                % {"own": own, "name": name}
            )
    ratee = layout.places.get("ratee")
    if "role" in layout.places and ratee is not None and "seller" in plain(layout.labels[ratee]):
        layout.notes.append(
            _("%(column)s is who is rated in every row, whatever its role says.")
            % {"column": repr(layout.labels[ratee])}
        )
