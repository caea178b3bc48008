"""Detecting that two sources, such as a file and a feed, hold the same rating under different ids."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import datetime
from functools import cache, lru_cache
from itertools import islice
from zoneinfo import ZoneInfo

from django.db import connection
from django.db.models import Q

from communities.feedback.batch import RatingBatch, RatingContent, RatingRow
from communities.feedback.records import MAX_TIME, canonical
from communities.lookup_tables.matching import OutcomeMatcher
from communities.models import Community, Feedback, LookupTable, Outcome

DAY = 86_400
MOST_COMPARED = 200
"""The most stored ratings that a new one is compared with, so that a busy day takes linear time."""

_WITHIN = {
    "postgresql": "json_array_elements(%s::json) AS w(value) JOIN {table} "
    "ON account_id = (w.value->>0)::bigint AND time >= (w.value->>1)::float8 "
    "AND time < (w.value->>2)::float8",
    "sqlite": "json_each(%s) AS w CROSS JOIN {table} ON account_id = json_extract(w.value, '$[0]') "
    "AND time >= json_extract(w.value, '$[1]') AND time < json_extract(w.value, '$[2]')",
}


def overall_matcher(community: Community) -> OutcomeMatcher:
    return OutcomeMatcher(
        Outcome.objects.filter(table__community=community, table__kind=LookupTable.Kind.OVERALL)
    )


def differ(one: object, other: object) -> bool:
    """Whether two values of an optional field conflict: neither is empty, and they are not equal."""
    return one not in (None, "") and other not in (None, "") and one != other


def same_rater(one: RatingContent, other: RatingContent) -> bool:
    return one.rater_key is not None and one.rater_key == other.rater_key


def same_second(one: RatingContent, other: RatingContent) -> bool:
    """Whether two ratings were given in the same second, which strongly suggests that they are one rating.

    A time on a whole minute does not count, since it may have been rounded.
    """
    return int(one.time) == int(other.time) and int(one.time) % 60 != 0


def agree_across_sources(one: RatingContent, other: RatingContent) -> bool:
    """Whether a file's rating and a feed's rating, which have equal time and value, are the same rating.

    Different raters do not rule that out, since a file may name the rater in another way.
    """
    if differ(one.rater_key, other.rater_key):
        return same_second(one, other) or (one.comment == other.comment != "")
    return same_rater(one, other) or same_second(one, other) or not differ(one.comment, other.comment)


class DuplicateFinder:
    """Recognises two copies of the same rating, such as one from a file and one from a feed.

    It compares times in the community's time zone and values on its rating scale, and reads no database.
    """

    def __init__(self, time_zone: str, matcher: OutcomeMatcher) -> None:
        self.zone, self._matcher = ZoneInfo(time_zone), matcher
        self._midnight = lru_cache(100_000)(self._midnight_before)
        self.meaning = cache(self._meaning)

    def day(self, time: float) -> int:
        """Return the Unix time of the midnight that begins the day of `time`, in the community's time zone.

        A rating that has a date but no time of day is stored with that time.
        """
        return self._midnight(int(time // 900))  # Every zone's offset is a multiple of 15 minutes.

    def same_time(self, one: float, other: float) -> bool:
        return int(one) == int(other) or self.day(one) == other or self.day(other) == one

    def is_version(self, stored: RatingContent, new: RatingContent) -> bool:
        """Whether a new rating is surely the same as the stored rating that has its id, edited or not.

        The id alone does not show that, since two sources may give one id to different ratings.
        """
        if stored.account_id != new.account_id:
            return False
        if same_rater(stored, new) or same_second(stored, new):
            return True
        return self.same_time(stored.time, new.time) and (
            not differ(stored.rater_key, new.rater_key)
            or self.meaning(stored.value) == self.meaning(new.value)
        )

    def pair(
        self,
        new: Sequence[RatingContent],
        stored: Iterable[RatingRow],
        agree: Callable[[int, RatingRow], bool],
    ) -> dict[int, RatingRow]:
        """Match new ratings to stored rows that are the same rating, and return {index in `new`: row}.

        A pair has the same ratee, time and value, and `agree(index, row)` judges the rest. Closer matches are
        made first, and no row is used twice. An edited rating also matches, whatever its value, if it has the
        same rater and either the very same second, or the same time and comment.
        """
        keys: list[Callable[[RatingContent], Hashable]] = [
            lambda each: (int(each.time), self.meaning(each.value), each.rater_key, each.comment),
            lambda each: each.rater_key and (self.day(each.time), self.meaning(each.value), each.rater_key),
            lambda each: each.comment and (self.day(each.time), self.meaning(each.value), each.comment),
            lambda each: (int(each.time), self.meaning(each.value)),
            lambda each: (self.day(each.time), self.meaning(each.value)),
            lambda each: each.rater_key and int(each.time) % 60 and (int(each.time), each.rater_key),
            lambda each: each.rater_key and each.comment and (int(each.time), each.rater_key, each.comment),
        ]
        free = {row.external_id: row for row in stored}
        pairs: dict[int, RatingRow] = {}
        for key_of in keys:
            groups = defaultdict[Hashable, dict[str, RatingRow]](dict)
            for id_, row in free.items():
                if key := key_of(row.content):
                    groups[row.content.account_id, key][id_] = row
            for index, content in enumerate(new if groups else ()):
                if index not in pairs and (group := groups.get((content.account_id, key_of(content)))):
                    for row in islice(group.values(), MOST_COMPARED):
                        if self._same_deal(content, row.content) and agree(index, row):
                            pairs[index] = row
                            del group[row.external_id], free[row.external_id]
                            break
        return pairs

    def _same_deal(self, one: RatingContent, other: RatingContent) -> bool:
        conflict = differ(one.amount, other.amount) or differ(one.role, other.role)
        return not conflict and self.same_time(one.time, other.time)

    def _midnight_before(self, quarter_hours: int) -> int:
        moment = datetime.fromtimestamp(min(quarter_hours * 900, MAX_TIME - DAY), self.zone)
        return int(moment.replace(hour=0, minute=0, second=0, fold=0).timestamp())

    def _meaning(self, value: str) -> str:
        """Normalise a rating's value, so that spellings such as FIVE and 5 compare equal.

        Different numbers stay different, even if the lookup table maps their whole range to one outcome.
        """
        index = self._matcher.index(value)
        outcome = self._matcher.between(value) if index is None else self._matcher.outcomes[index]
        return canonical(outcome.name if outcome and outcome.low is None else value)


def finder_for(community: Community) -> DuplicateFinder:
    return DuplicateFinder(community.time_zone, overall_matcher(community))


def load_near(
    batch: RatingBatch, finder: DuplicateFinder, new: Iterable[RatingContent], among: Q
) -> list[RatingRow]:
    """Load the stored ratings that may be duplicates of the `new` ones: those with the same ratee and time.

    `among` filters them further. The result is meant for `DuplicateFinder.pair`.
    """
    spans = set()
    for each in new:
        second, day = int(each.time), finder.day(each.time)
        if each.time == day:
            spans.add((each.account_id, day, day + DAY + 3600))  # A day can have 25 hours.
        else:
            spans |= {(each.account_id, second, second + 1), (each.account_id, day, day + 1)}
    if not spans:
        return []
    table = Feedback._meta.db_table
    with connection.cursor() as cursor:
        within = _WITHIN[connection.vendor].format(table=table)
        cursor.execute(f"SELECT DISTINCT {table}.id FROM {within}", [json.dumps(sorted(spans))])
        found = [pk for (pk,) in cursor.fetchall()]
    return batch.load(Feedback.objects.filter(among, pk__among=found).order_by("pk"))
