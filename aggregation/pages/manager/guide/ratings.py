"""The guided import's questions about the file's rating scale, and about what unknown values mean.

The answers are stored in the community's lookup table.
"""

import hashlib
from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext_lazy as _

from aggregation.pages.manager.choices import Tile, tiles_field
from aggregation.pages.manager.guide.draft import Draft, Step
from aggregation.pages.manager.scale_form import ScaleForm
from communities import signals
from communities.feedback.records import canonical
from communities.lookup_tables.editing import fill_tables, scale_is_open, set_meanings
from communities.lookup_tables.periods import periods
from communities.lookup_tables.proposing import propose_scale
from communities.lookup_tables.scales import FIRST_SCALE, parse_scale
from communities.lookup_tables.unmapped import MAX_OFFERED
from communities.models import Community, CommunityState, LookupTable

KEEP = "keep"
_POLARITIES = {"good": 1, "neutral": 0, "bad": -1, "none": None}
_MEANINGS = {
    "good": Tile(_("Good")),
    "neutral": Tile(_("Neutral")),
    "bad": Tile(_("Bad")),
    "none": Tile(_("Do not count it")),
}


def rating_steps(draft: Draft) -> Iterator[Step]:
    if draft.survey.values and scale_is_open(draft.community):
        yield ScaleStep(draft)
    if (step := ValuesStep(draft)).fields:
        yield step


def _table(draft: Draft) -> LookupTable:
    return draft.community.tables.get(kind=LookupTable.Kind.OVERALL)


def _unknown(draft: Draft) -> set[str]:
    """The file's values that the lookup table has no outcome for, at any date."""
    matchers = [period.matcher for period in periods(_table(draft).outcomes.all())]
    return {value for value, _count in draft.survey.values if not any(each.knows(value) for each in matchers)}


def _audit(draft: Draft) -> None:
    action, slug = "Changed a lookup table", draft.community.slug
    signals.audited.send(Community, actor=draft.user, action=action, community=slug)


class ScaleStep(Step, ScaleForm):
    name, stage, page = "scale", "ratings", "scale.html"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        values = dict(draft.survey.values)
        self.commonest, self.more = draft.survey.values[:12], len(values) > 12
        proposal = propose_scale(values, draft.cells(draft.places["value"]))
        outcomes = [(each.all_spellings, each.value) for each in _table(draft).outcomes.all()]
        untouched = outcomes == [(row.all_spellings, row.value) for row in parse_scale(FIRST_SCALE)]
        if not untouched and draft.options.get("scale", KEEP) == KEEP:
            # Somebody has chosen or edited this table, so it stays unless it lacks most of the values.
            tile = Tile(_("As it is set now"), " · ".join(names[0] for names, _value in outcomes[:11]))
            field: forms.ChoiceField = self.fields["scale"]  # type: ignore[assignment]
            field.choices = [(KEEP, tile), *field.choices]  # type: ignore[misc]
            if 2 * sum(values[each] for each in _unknown(draft)) <= sum(values.values()):
                proposal = KEEP
        self.preselect(draft.options["scale"] if self.answered else proposal)

    @property
    def answered(self) -> bool:
        return bool(self.draft.options.get("scale_confirmed"))

    def save(self) -> None:
        draft, scale = self.draft, self.cleaned_data["scale"]
        CommunityState.lock(draft.community.pk)
        unchanged = scale == KEEP or (self.answered and scale == draft.options["scale"])
        if not unchanged and scale_is_open(draft.community):
            fill_tables(draft.community, parse_scale(scale))
            draft.options.pop("meanings", None)
            _audit(draft)
        draft.options.update(scale=scale, scale_confirmed=True)


class ValuesStep(Step):
    """Asks whether each rating value that the lookup table lacks is good, neutral or bad.

    Only the most common values are asked about. The import's report names any others.
    """

    name, stage, page = "values", "ratings", "values.html"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        given, unknown = draft.options.get("meanings", {}), _unknown(draft)
        asked: dict[str, tuple[str, int]] = {}
        for value, count in draft.survey.values:
            # A table keeps one spelling on each line, and letter case does not matter to it.
            if (value in unknown or canonical(value) in given) and len(value.splitlines()) == 1:
                spelling, earlier = asked.get(canonical(value), (value, 0))
                asked[canonical(value)] = spelling, earlier + count
        self.values: dict[str, str] = {}
        for key, (value, count) in list(asked.items())[:MAX_OFFERED]:
            # The field is named after its value, so that an outdated form cannot answer for another value.
            name = "value-" + hashlib.sha256(key.encode()).hexdigest()[:12]
            self.values[name] = value
            self.fields[name] = tiles_field(
                _("Is “%s” good, neutral or bad?") % value,
                _MEANINGS,
                initial=given.get(key),
                help_text=_("Ratings with it: %s") % f"{count:,}",
            )

    @property
    def answered(self) -> bool:
        return all(field.initial for field in self.fields.values())

    def save(self) -> None:
        draft, chosen = self.draft, {self.values[name]: word for name, word in self.cleaned_data.items()}
        CommunityState.lock(draft.community.pk)
        meanings = {value: _POLARITIES[word] for value, word in chosen.items()}
        set_meanings(_table(draft), meanings, dict(draft.survey.values))
        draft.options["meanings"] = {canonical(value): word for value, word in chosen.items()}
        _audit(draft)
