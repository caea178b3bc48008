"""Decide which of a table's columns holds which field."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from communities.files.cells.dates import is_clock
from communities.files.columns import ColumnChoices, parse_columns
from communities.files.fields import candidates, meaning, missing_fields, plain
from communities.files.formats.table import Line, Table
from communities.files.header import find_header, titles_and_width
from communities.files.options import FileError, ReadOptions


@dataclass
class Layout:
    labels: list[str]
    skip: int = 0  # Rows before the data: the titles and the header.
    header: list[str] | None = None
    places: dict[str, int] = field(default_factory=dict)
    clock: int | None = None  # A column with the time of day, beside one with the date.
    notes: list[str] = field(default_factory=list)
    problem: FileError | None = None  # Kept rather than raised, since a preview shows the table regardless.


def choose_table(tables: list[Table], options: ReadOptions) -> tuple[Table, Layout]:
    """The first table with every needed column, or else the one that comes closest."""
    tried = []
    for table in tables:
        layout = _lay_out(table, options)
        if layout.problem is None:
            return table, layout
        tried.append((table, layout))
    return max(tried, key=lambda pair: (len(pair[1].places), len(pair[1].labels)))


def _lay_out(table: Table, options: ReadOptions) -> Layout:
    columns, head = parse_columns(options.columns), table.head()
    if not head:
        return Layout([], problem=FileError(_("The file is empty.")) if table.labels is None else None)
    layout = _label_columns(table, head, columns, options) if table.labels is None else Layout(table.labels)
    named = layout.header or table.labels or []
    try:
        _place(layout, named, columns, options)
        _pair_date_and_clock(layout, named, head[layout.skip :])
        _check(layout, named, options)
    except FileError as error:
        layout.problem = error
    _describe(layout, named)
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


def _place(layout: Layout, named: list[str], columns: ColumnChoices, options: ReadOptions) -> None:
    places = layout.places
    for name, place in columns.positions.items():
        if place < len(layout.labels):
            places[name] = place
        else:
            raise FileError(
                _("--columns puts %(name)s in column %(position)s, but the file has %(columns)s.")
                % {"name": name, "position": place + 1, "columns": len(layout.labels)},
                "columns",
            )
    for name, label in columns.headers.items():
        found = [index for index, cell in enumerate(named) if cell.strip() == label]
        found = found or [index for index, cell in enumerate(named) if plain(cell) == plain(label) != ""]
        if not found:
            problem = _("--columns names the header %(header)s.") % {"header": repr(label)}
            raise FileError(" ".join([problem, _headers(layout, named)]), "columns")
        if len(found) > 1:
            raise _tie(layout, name, found)
        places[name] = found[0]
    # Positions alone, if they cover the needed fields, are a whole mapping: what they omit stays omitted.
    if columns.listed or (not columns.headers and not missing_fields(places, options)):
        return
    guesses = candidates(named, places.values())
    guesses = {name: found for name, found in guesses.items() if name not in {*places, *columns.unwanted}}
    places |= {name: found[0] for name, found in guesses.items() if len(found) == 1}
    for name, found in guesses.items():
        if len(found) > 1:
            raise _tie(layout, name, found)


def _pair_date_and_clock(layout: Layout, named: list[str], data: list[Line]) -> None:
    def holds_clocks(place: int) -> bool:
        cells = [row[place] for _, row in data if place < len(row) and row[place].strip()]
        return 2 * sum(map(is_clock, cells)) > len(cells)

    place = layout.places.get("time")
    others = candidates(named, layout.places.values()).get("time", [])
    if place is None or len(others) != 1 or holds_clocks(place) == holds_clocks(others[0]):
        return
    date, clock = (others[0], place) if holds_clocks(place) else (place, others[0])
    layout.places["time"], layout.clock = date, clock
    layout.notes.append(
        _("The time is read from %(date)s and %(clock)s.")
        % {"date": repr(layout.labels[date]), "clock": repr(layout.labels[clock])}
    )


def _check(layout: Layout, named: list[str], options: ReadOptions) -> None:
    missing = missing_fields(layout.places, options)
    if not missing:
        return
    if not named and not options.columns.strip():
        raise FileError(
            _(
                "The file has no header. "
                "Name its columns in order with --columns, as in --columns rater,ratee,value,time."
            ),
            "columns",
        )
    example = ",".join(f"{name}={'HEADER' if named else '#N'}" for name in missing)
    # Translators: joins the names of fields, as in "value and time".
    fields = _(" and ").join(missing)
    problem = _("No column is known for %(fields)s.") % {"fields": fields}
    advice = (
        _("Use --columns, as in --columns %(example)s, or give --ratee if the file is about one member.")
        if "ratee" in missing
        else _("Use --columns, as in --columns %(example)s.")
    )
    raise FileError(" ".join([problem, _headers(layout, named), advice % {"example": example}]), "columns")


def _describe(layout: Layout, named: list[str]) -> None:
    used = {*layout.places.values(), layout.clock}
    if ignored := [repr(label) for place, label in enumerate(layout.labels) if place not in used]:
        layout.notes.append(_("These columns are ignored: %(columns)s.") % {"columns": _listing(ignored)})
    for name, place in layout.places.items():
        own, rank = (meaning(named[place]) if named else None) or (name, 0)
        if own != name and rank == 0:
            layout.notes.append(
                _("The column headed %(own)s is read as %(name)s, as --columns says.")
                % {"own": own, "name": name}
            )
    ratee = layout.places.get("ratee")
    if "role" in layout.places and ratee is not None and "seller" in plain(layout.labels[ratee]):
        layout.notes.append(
            _("%(column)s is the ratee in every row, whatever its role says.")
            % {"column": repr(layout.labels[ratee])}
        )


def _tie(layout: Layout, name: str, places: list[int]) -> FileError:
    # Translators: one choice in a list, as in "value=#3 for 'Stars'".
    choice = _("%(option)s for %(column)s")
    # Translators: joins those choices.
    choices = _(" or ").join(
        choice % {"option": f"{name}=#{place + 1}", "column": repr(layout.labels[place])}
        for place in places[:5]
    )
    return FileError(
        _("More than one column could be %(name)s. Choose with --columns: %(choices)s.")
        % {"name": name, "choices": choices},
        "columns",
    )


def _headers(layout: Layout, named: list[str]) -> str:
    if not named:
        return _("The file has no header.")
    headers = _listing(list(map(repr, layout.labels)))
    return _("The headers are %(headers)s.") % {"headers": headers}


def _listing(labels: list[str]) -> str:
    return ", ".join(label[:60] for label in labels[:30]) + (", …" if len(labels) > 30 else "")
