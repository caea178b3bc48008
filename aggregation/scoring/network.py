"""One query's view of who rated whom in a community, for models and filters that depend on who asks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from aggregation.scoring.graph import RatingGraph
from aggregation.scoring.model import Context
from aggregation.scoring.ratings import Ints, Mask, Ratings


class Network:
    """Look-ups of who rated whom for one query, which hide ratings after `as_of` and ratings of the ratee.

    A model must take the ratee's ratings from its own `ratings` argument. That way a rating that a filter
    dropped cannot come back, and one that is newer than the graph still counts. Outcomes, such as four stars,
    have the values that the query gives them.

    Methods take member numbers and return `Ratings` in time order. They return only the latest rating of each
    rater and ratee, unless `repeats` is true.
    """

    def __init__(self, ratings: Ratings, context: Context) -> None:
        if context.graph is None or not context.ratee:
            raise ValueError("A personal query needs Context.graph and Context.ratee; see needs_graph().")
        self._graph: RatingGraph = context.graph
        self._as_of = context.as_of
        self._viewer = context.viewer
        self._is_ratee = self._flags(context.ratee)
        # Outcomes are matched by name, since the graph may be older than the lookup table.
        asked = {outcome.name: outcome for outcome in ratings.outcomes}
        self._outcomes = tuple(asked.get(each.name, each) for each in self._graph.community.outcomes)

    def given_by(self, raters: ArrayLike, *, repeats: bool = False) -> Ratings:
        rows = self._graph.given.rows_of(np.flatnonzero(self._flags(raters)))
        return self._ratings(self._visible(rows, repeats))

    def received_by(self, ratees: ArrayLike, *, repeats: bool = False) -> Ratings:
        rows = self._graph.received.rows_of(np.flatnonzero(self._flags(ratees)))
        return self._ratings(self._visible(rows, repeats))

    def opinions(self) -> Ratings:
        """Return the latest rating that the person who asks gave each other member, from any own account."""
        return self._ratings(self._opinions())

    def second_opinions(self, opinions: Ratings) -> tuple[Ratings, Ints]:
        """Return what everyone said of the people who are rated in `opinions`, to compare with those ratings.

        The first result is each rater's latest rating of each of those people. The second has, for each such
        rating, the row in `opinions` that is about the same person.
        """
        theirs = self.received_by(opinions.ratee)
        by_ratee = np.argsort(opinions.ratee)
        return theirs, by_ratee[opinions.ratee[by_ratee].searchsorted(theirs.ratee)]

    def circles(self, *, at_least: float) -> Iterator["Circle"]:
        """Yield groups of members by their distance, in ratings, from the viewer (the person who asks).

        The first group is the viewer's own accounts, the second is those whom the viewer rated, and so on.
        This breadth-first search is lazy, and follows only latest ratings with a value of `at_least` or more.
        Someone whom the viewer rated lower is in no group, whatever others say of them.
        """
        graph = self._graph
        yield Circle(np.unique(self._viewer), self, np.empty(0, np.intp))
        passes = np.array([outcome.value >= at_least for outcome in self._outcomes], np.bool_)
        rows = self._opinions()
        settled = self._flags(self._viewer)
        settled[graph.ratee[rows]] = True
        while len(rows := rows[passes[graph.community.outcome[rows]]]):
            reached = np.zeros_like(settled)
            reached[graph.ratee[rows]] = True
            nodes = np.flatnonzero(reached)
            yield Circle(graph.members[nodes], self, rows)
            settled |= reached
            rows = graph.given.rows_of(nodes)
            rows = self._visible(rows[~settled[graph.ratee[rows]]])

    def _flags(self, members: ArrayLike) -> Mask:
        flags = np.zeros(len(self._graph.members) + 1, np.bool_)
        flags[self._graph.nodes(members)] = True
        return flags

    def _visible(self, rows: Ints, repeats: bool = False) -> Ints:
        graph = self._graph
        rows = rows[graph.community.time[rows] <= self._as_of]
        visible = ~self._is_ratee[graph.ratee[rows]]
        return rows[visible if repeats else visible & (graph.replaced_at[rows] > self._as_of)]

    def _opinions(self) -> Ints:
        graph = self._graph
        is_viewer = self._flags(self._viewer)
        rows = self._visible(graph.given.rows_of(np.flatnonzero(is_viewer)))
        rows = rows[~is_viewer[graph.ratee[rows]]]
        if len(self._viewer) == 1:
            return rows
        newest_first = np.sort(rows)[::-1]
        return newest_first[np.unique(graph.ratee[newest_first], return_index=True)[1]]

    def _ratings(self, rows: Ints) -> Ratings:
        return replace(self._graph.community[np.sort(rows)], outcomes=self._outcomes)


@dataclass(frozen=True)
class Circle:
    """The members who are the same number of good ratings away from the person who asks.

    For example, the people whom the asker rated well form one circle. The people whom that circle rated well
    form the next.
    """

    members: Ints
    """The members' numbers, ascending."""
    _network: Network
    _rows: Ints

    def leading_to(self, members: ArrayLike) -> Ratings:
        """Return the good ratings that these members got from people one step nearer the person who asks."""
        wanted = self._network._flags(members)
        return self._network._ratings(self._rows[wanted[self._network._graph.ratee[self._rows]]])
