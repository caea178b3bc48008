"""The refusal of a file whose columns are unclear, with the --columns that would settle it."""

import shlex

from django.utils.translation import gettext as _

from communities.files.fields import plain
from communities.files.options import FileError
from communities.files.recognition.guessing import ColumnGuesser


def unclear_columns(guesser: ColumnGuesser, missing: list[str]) -> FileError:
    """`missing` are the required fields without a column. The guesser's ties are the other open fields."""
    if not guesser.headers and not guesser.options.columns.strip():
        return _without_header(guesser)
    headers, sentences = guesser.headers, []
    choices = guesser.ties | {name: guesser.suggestions(name) for name in missing if name not in guesser.ties}
    if unknown := [name for name in choices if name not in guesser.ties]:
        # Translators: joins the names of fields, as in "value and time".
        sentences += [_("No column is known for %(fields)s.") % {"fields": _(" and ").join(unknown)}]
        sentences += [headers_sentence(headers)]
    for name, places in choices.items():
        if len(places) > 1:
            sentences.append(several_columns(name, places, headers))
    # A list in order cannot be added to, so it is written out as positions.
    given = guesser.options.columns.strip(", ")
    entries = (
        [given] if "=" in given else [f"{name}=#{at + 1}" for name, at in guesser.places.items() if given]
    )
    blank = "HEADER" if headers else "#N"
    settled = [f"{name}={_target(at[0], headers) if at else blank}" for name, at in choices.items()]
    if "ratee" in unknown:
        others = [*entries, *(entry for entry in settled if not entry.startswith("ratee="))]
        option = f"--ratee ID {_option(others)}" if others else "--ratee ID"
        sentences.append(_("If the file is about one member, %(option)s is enough.") % {"option": option})
    advice = (
        _("The likeliest choice is to use: %(option)s") if all(choices.values()) else _("Fill in: %(option)s")
    )
    return FileError(" ".join([*sentences, advice % {"option": _option([*entries, *settled])}]), "columns")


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


def _without_header(guesser: ColumnGuesser) -> FileError:
    for name in ("time", "value"):
        if found := guesser.suggestions(name):
            guesser.places[name] = found[-1]  # Small member numbers fit a scale too, and tend to come first.
    names = {place: name for name, place in guesser.places.items()}
    free = [place for place in range(len(guesser.cells)) if place not in names]
    parties = ["rater"] if guesser.options.ratee.strip() else ["rater", "ratee"][-len(free) :]
    names |= zip(free, parties, strict=False)
    order = [names.get(place, "-") for place in range(max(names, default=0) + 1)]
    example = order if len(guesser.places) == 2 else ["rater", "ratee", "value", "time"]
    problem = _(
        "The file has no header. Name its columns in order. The likeliest choice is to use: %(option)s"
    )
    return FileError(problem % {"option": _option(example)}, "columns")


def _target(place: int, headers: list[str]) -> str:
    """A column as --columns names it: by its header if that is safe to paste, or else by its position."""
    header = headers[place].strip() if headers else ""
    unique = plain(header) and [plain(each) for each in headers].count(plain(header)) == 1
    safe = header.isprintable() and len(header) <= 60 and not set(header) & set("=,#")
    return header if unique and safe else f"#{place + 1}"


def _option(entries: list[str]) -> str:
    notation = ",".join(entries)
    return f"--columns{'=' if notation.startswith('-') else ' '}{shlex.quote(notation)}"
