"""The questions about what the file's columns hold.

A column is preselected only if `import_feedback` would choose it too. Where that command would refuse to
guess, the manager has to choose.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from aggregation.pages.manager.choices import Tile, tiles_field
from aggregation.pages.manager.guide.draft import Draft, Step
from communities.feedback.records import MAX_ID, is_address
from communities.files.fields import DIMENSION, RATEE_EMAIL, plain

NONE, ONE_MEMBER, IGNORE = "none", "one", "ignore"
MOST_OTHERS = 200
"""The most unrecognised columns that the last question lists, since Django limits a form's field count."""


@dataclass(frozen=True)
class Question:
    text: Any
    hint: Any
    summary: Any
    """The short label of this question in the summary of answers, such as "Who was rated"."""
    required: bool = False


QUESTIONS = {
    "ratee": Question(
        _("Which column says who was rated?"),
        _("This is the seller or member: their id, username or e-mail address."),
        _("Who was rated"),
        required=True,
    ),
    "value": Question(
        _("Which column is the rating?"),
        _("It may hold stars, points, or words such as “Great”."),
        _("Rating"),
        required=True,
    ),
    "time": Question(
        _("Which column says when the rating was given?"),
        _("A date is enough."),
        _("Date"),
        required=True,
    ),
    RATEE_EMAIL: Question(
        _("Which column has the e-mail address of the person who was rated?"),
        _("Whoever reads that mailbox can claim these ratings, so it must not be the buyer's address."),
        _("Their e-mail address"),
    ),
    "rater": Question(
        _("Which column says who gave the rating?"),
        _("It helps to spot fake ratings. The names themselves are not stored."),
        _("Who gave the rating"),
    ),
    "comment": Question(_("Which column is the comment?"), _("It is shown with the rating."), _("Comment")),
}
OTHER_FIELDS = {
    "amount": _("The price of the deal"),
    "currency": _("The currency"),
    "id": _("The rating's own id"),
    "role": _("Whether they were the buyer or the seller"),
    "rater_reputation": _("The reviewer's own score"),
    "dimensions": _("All detailed ratings, as JSON"),
    "retracted": _("Whether the rating was taken back"),
}


def column_steps(draft: Draft) -> Iterator[Step]:
    """Yield the questions about columns in order, except those for which no column is left to choose."""
    free = list(range(len(draft.shown.labels)))
    for field, question in QUESTIONS.items():
        if question.required or (free and not (field == RATEE_EMAIL and _ids_are_addresses(draft, free))):
            yield ColumnStep(draft, field, free)
            free = [place for place in free if place != draft.answers.get(field)]
        else:
            draft.answers.pop(field, None)
    # A column such as the time of day is read along with another one.
    free = [place for place in free if draft.shown.read_with.get(place, -1) not in draft.answers.values()]
    if free:
        yield OtherColumnsStep(draft, free)


def _ids_are_addresses(draft: Draft, free: list[int]) -> bool:
    """Whether the file identifies members by e-mail address, and none of the `free` columns has addresses."""
    place = draft.answers.get("ratee")
    ids = [draft.reading.get("ratee", "")] if place is None else draft.cells(place)
    return all(map(is_address, ids)) and not any(_has_addresses(draft, each) for each in free)


def _has_addresses(draft: Draft, place: int) -> bool:
    return any(map(is_address, draft.cells(place)))


class ColumnStep(Step):
    stage, page = "columns", "column.html"

    def __init__(self, draft: Draft, field: str, free: list[int]) -> None:
        super().__init__(draft)
        self.name, self.question, shown = field, QUESTIONS[field], draft.shown
        guess = shown.guess.get(field)
        candidates = [each.place for each in shown.candidates.get(field, ())]
        if field == RATEE_EMAIL and guess is None:
            candidates = [place for place in free if _has_addresses(draft, place)]
        candidates = [place for place in candidates if place in free]
        self.has_rivals = len(candidates) > 1

        tiles = {
            str(place): Tile(
                shown.labels[place],
                draft.samples(place) or _("(empty)"),
                _("Could fit") if place in candidates else "",
            )
            for place in sorted(free, key=lambda place: place != guess and place not in candidates)
        }
        if field == "ratee":
            tiles[ONE_MEMBER] = Tile(_("None: all ratings are about one member"), _("Name them below."))
            self.fields["member"] = forms.CharField(
                label=_("If it is one member: their id or e-mail address"),
                required=False,
                max_length=MAX_ID,
                initial=draft.reading.get("ratee"),
            )
        # A file that only takes ratings back needs no more than their ids.
        if not self.question.required or (guess is None and field not in shown.candidates and not self._one):
            tiles[NONE] = Tile(_("The file has no such column"))
        self.needs_column = NONE not in tiles

        if self._one:
            initial = ONE_MEMBER
        elif field in draft.answers:
            initial = NONE if draft.answers[field] is None else str(draft.answers[field])
        elif guess is not None:
            initial = str(guess)
        else:
            initial = NONE if shown.has_header and not candidates else ""
        self.fields["column"] = tiles_field(self.question.text, tiles, initial=initial)

    @property
    def _one(self) -> bool:
        return self.name == "ratee" and bool(self.draft.reading.get("ratee"))

    @property
    def answered(self) -> bool:
        return self._one or self.name in self.draft.answers

    def clean(self) -> None:
        if self.cleaned_data.get("column") == ONE_MEMBER and not self.cleaned_data.get("member"):
            self.add_error("member", _("Say who the ratings are about."))

    def save(self) -> None:
        draft, chosen = self.draft, self.cleaned_data["column"]
        place = int(chosen) if chosen.isdecimal() else None
        before = draft.answers.get(self.name, -1), draft.reading.get("ratee", "")
        if self.name == "ratee":
            draft.reading["ratee"] = self.cleaned_data["member"] if chosen == ONE_MEMBER else ""
        if before == (place, draft.reading.get("ratee", "")):
            return
        for later in [field for field, its in draft.answers.items() if its == place and place is not None]:
            del draft.answers[later]
        draft.answers[self.name] = place
        draft.options.pop("others", None)
        draft.forget_survey()


class OtherColumnsStep(Step):
    name, stage, page = "others", "columns", "others.html"

    def __init__(self, draft: Draft, free: list[int]) -> None:
        super().__init__(draft)
        shown = draft.shown
        chosen = {place: field for field, place in draft.options.get("others", shown.guess).items()}
        rivals = {each.place for field in OTHER_FIELDS for each in shown.candidates.get(field, ())}
        undecided = set() if self.answered else rivals
        for place in (
            each for rank, each in enumerate(free) if rank < MOST_OTHERS or each in {*chosen, *rivals}
        ):
            field, label = chosen.get(place, IGNORE), shown.labels[place]
            detailed = (
                field if field.startswith(DIMENSION) else DIMENSION + (plain(label)[:50] or str(place + 1))
            )
            choices = {
                IGNORE: _("Not needed"),
                **OTHER_FIELDS,
                detailed: _("A detailed rating, as for delivery"),
            }
            self.fields[f"column{place}"] = forms.ChoiceField(
                label=label,
                help_text=draft.samples(place),
                choices=([("", _("Choose: this one is unclear"))] if place in undecided else [])
                + list(choices.items()),
                initial="" if place in undecided else field if field in choices else IGNORE,
            )

    @property
    def answered(self) -> bool:
        return "others" in self.draft.options

    def clean(self) -> None:
        self.others: dict[str, int] = {}
        for name, field in list(self.cleaned_data.items()):
            place = int(name.removeprefix("column"))
            if field != IGNORE and (first := self.others.setdefault(field, place)) != place:
                problem = _("“%s” has this meaning already. Only one column can.")
                self.add_error(name, problem % self.draft.shown.labels[first])

    def save(self) -> None:
        if self.draft.options.get("others") != self.others:
            self.draft.options["others"] = self.others
            self.draft.forget_survey()


def summary(draft: Draft) -> list[tuple[Any, Any, str]]:
    """List the manager's answers so far, each as (the question's label, the answer, the step's name)."""
    if draft.unreadable:
        return []
    labels, rows = draft.shown.labels, list[tuple[Any, Any, str]]()
    for field, question in QUESTIONS.items():
        if field == "ratee" and draft.reading.get("ratee"):
            rows.append((question.summary, draft.reading["ratee"], field))
        elif field in draft.answers:
            place = draft.answers[field]
            rows.append((question.summary, _("None") if place is None else labels[place], field))
    if "others" in draft.options:
        others = ", ".join(labels[place] for place in sorted(draft.options["others"].values()))
        rows.append((_("Other columns"), others or _("None"), OtherColumnsStep.name))
    return rows
