"""Choosing which list in a JSON file holds the ratings.

A list is named by its path: the keys that lead to it, joined by dots, as in `response.reviews`.
"""

import re

from django.utils.translation import gettext as _

from communities.files.columns import parse_columns
from communities.files.formats.choice import named_like_feedback
from communities.files.formats.json_cursor import JsonCursor
from communities.files.formats.json_survey import TOP, ListSurvey, tidy_path
from communities.files.formats.table import listing
from communities.files.formats.text import TextFile
from communities.files.options import FileError, ReadOptions

_REVIEWS = re.compile("(reviews|feedback)$", re.IGNORECASE)


def choose_list(text: TextFile, options: ReadOptions, *, whole: bool) -> tuple[str, str]:
    """Choose the list in a JSON file that holds the ratings: the one that --list names, or the likeliest.

    Return its path, such as `response.reviews`, and a note that tells the user of the choice. The path is
    `TOP` (empty) for records at the top level or in a common wrapper such as `{"items": [...]}`.
    """
    with text.open() as stream:
        survey = ListSurvey(JsonCursor(stream), options, whole=whole)
    if options.list_path:
        path = _given(options.list_path, survey)
    elif survey.error and not survey.rated:
        return TOP, ""  # Reading will meet the error too, or take it for one bad row.
    else:
        path = _likeliest(survey, options)
    read = [path] if path else survey.usual
    notes = [] if read == survey.usual else [_("The list %(path)s is read.") % {"path": repr(path)}]
    if others := [repr(_shown(other)) for other in survey.rated if other not in read]:
        notes.append(
            _("These lists are not read: %(lists)s. Choose one with --list.") % {"lists": listing(others)}
        )
    return TOP if read == survey.usual else path, " ".join(notes)


def _likeliest(survey: ListSurvey, options: ReadOptions) -> str:
    if parse_columns(options.columns).positions and survey.usual and not survey.is_one_object:
        return TOP  # Positions say nothing of which list is meant.
    paths = survey.rated or list(survey.lists)
    if not survey.rated and not options.columns and survey.is_one_object:
        paths = [path for path in paths if path != TOP]  # Having no rating, it only wraps the lists.
    if usual := [path for path in paths if path in survey.usual]:
        # A product with its average rating and a date looks like feedback too, but holds the reviews.
        paths = [path for path in survey.rated if _REVIEWS.search(path) and _is_inside(path, usual)]
        if options.columns or not paths:
            return usual[0] if len(usual) == 1 else TOP
    paths = [path for path in paths if named_like_feedback(path)] or paths
    # Of a list and the lists inside its records, such as replies, the outer one is meant.
    paths = [path for path in paths if not _is_inside(path, paths)]
    if len(paths) > 1:
        raise _choose(_("The JSON has several lists that could hold the records."), paths)
    return paths[0] if paths else TOP


def _is_inside(path: str, others: list[str]) -> bool:
    return any(outer == TOP != path or path.startswith(outer + ".") for outer in others)


def _given(given: str, survey: ListSurvey) -> str:
    if given in survey.lists:
        return given
    for path in [*survey.lists, TOP]:
        if path.lower() == tidy_path(given):
            return path
    problem = _("The JSON has no list of objects at %(path)s.") % {"path": repr(given)}
    raise survey.error or _choose(problem, survey.rated or list(survey.lists) or [TOP])


def _choose(problem: str, paths: list[str]) -> FileError:
    advice = _("Name one with --list: %(lists)s.") % {"lists": listing([_shown(path) for path in paths])}
    return FileError(f"{problem} {advice}", "list_path")


def _shown(path: str) -> str:
    return path.encode(errors="replace").decode() or "."
