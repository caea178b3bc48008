"""Computing the verdicts that a community's managers see, each from the ratings of a single account.

A person's other accounts are ignored, even in this community, or the manager would learn of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Count

from aggregation.columns.latest import forecast_fit_of
from aggregation.columns.mapped import MappedRatings
from aggregation.columns.ratee import load_each_account
from aggregation.columns.rules import rules_of
from aggregation.columns.store import AccountVersion
from aggregation.models import CommunityPass, MemberVerdict
from aggregation.reputation.warnings import unscorable
from aggregation.scoring import Context, Ratings, summarise_record
from aggregation.scoring.verdict import explain
from aggregation.scoring.verdict.attention import alarms, needs_attention
from aggregation.scoring.verdict.flags import Question
from aggregation.scoring.verdict.levels import judge
from aggregation.scoring.verdict.pooling import pool
from aggregation.scoring.verdict.reasons import counts
from communities.models import CommunityState, SetAside
from communities.models.feedback import day_of


class JudgedMember(NamedTuple):
    verdict: MemberVerdict
    """The verdict, which is not saved yet."""
    ratings: Ratings
    unmapped: int


class MemberJudge:
    """Gives verdicts on one community's accounts as of one moment."""

    def __init__(self, state: CommunityState, as_of: float) -> None:
        self.rules, self._as_of = rules_of(state.pk, state.settings_revision), as_of
        passed = CommunityPass.objects.filter(pk=state.pk).values_list("revision", flat=True).first()
        stored = forecast_fit_of(state.pk, state.settings_revision, passed, with_invited=True)
        self._fitted, self._latest = stored.fitted, stored.latest(as_of) if stored.fitted else None

    def judge(self, accounts: Sequence[AccountVersion]) -> list[JudgedMember]:
        rejected = SetAside.objects.filter(account__in=[account.id for account in accounts])
        set_aside = dict(rejected.values_list("account").annotate(Count("pk")))
        return [
            self._judge(account, mapped, set_aside.get(account.id, 0))
            for account, mapped in zip(accounts, load_each_account(self.rules, accounts), strict=True)
        ]

    def _judge(self, account: AccountVersion, mapped: MappedRatings, set_aside: int) -> JudgedMember:
        as_of, community, ratings = self._as_of, self.rules.community, mapped.ratings.until(self._as_of)
        context = Context(as_of=as_of, ratee=(account.key,), fitted=self._fitted, latest=self._latest)
        pooled = pool({community.slug: summarise_record(ratings, context)}, {community.slug: 1})
        question = Question(pooled, as_of, left_out=sum(unscorable(mapped, set_aside, as_of).values()))
        verdict = explain(question, judgement := judge(question))
        row = MemberVerdict(
            account_id=account.id,
            community_id=community.pk,
            level=verdict.level,
            chance=verdict.chance,
            flags=verdict.flags,
            reasons=verdict.reasons,
            count=len(ratings),
            complaints=int((ratings.polarity < 0).sum()),
            last_rated_on=day_of(float(ratings.time[-1]), community.time_zone) if ratings else None,
        )
        if judgement.chance is not None and needs_attention(judgement):
            row.concern = [*alarms(judgement), counts(pooled)][0]
            row.priority = judgement.chance + (verdict.level != "poor")
        return JudgedMember(row, ratings, len(mapped.left_out.get("unmapped", ())))
