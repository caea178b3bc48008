"""The types of an experiment's result: figures to compare with a paper's, and panels to plot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Comparison:
    """One figure from our run of an experiment, beside what the original paper reports.

    The two agree if `ours` lies between `low` and `high`.
    """

    what: str
    paper: str
    ours: float
    low: float
    high: float

    @classmethod
    def near(cls, what: str, paper: float, ours: float, margin: float | None = None) -> Self:
        """Build a comparison that agrees if `ours` is within `margin` of the paper's number.

        The default margin is a tenth of that number, which allows for the noise of one random run.
        """
        margin = abs(paper) / 10 if margin is None else margin
        return cls(what, f"{paper:g}", ours, paper - margin, paper + margin)

    @property
    def agrees(self) -> bool:
        return bool(self.low <= self.ours <= self.high)


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    x: ArrayLike
    lines: Mapping[str, ArrayLike]
    references: Mapping[str, ArrayLike] = field(default_factory=dict)
    """The values to compare the lines with, drawn dashed. A single number is a horizontal line."""


@dataclass(frozen=True)
class ExperimentResult:
    findings: Sequence[Comparison]
    panels: Sequence[Panel]


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    run: Callable[[], ExperimentResult]
    """The function that runs the experiment. It is seeded, so every run gives the same figures."""
