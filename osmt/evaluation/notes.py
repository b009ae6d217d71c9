"""What a result has to add to its numbers: doubts about the sample, and targets that the policy missed.

Each is a record. It becomes a sentence only where a person reads it.
"""

from dataclasses import dataclass
from typing import NamedTuple

from osmt.model.instance import Edge
from osmt.support.wording import number, shortened


@dataclass(frozen=True)
class OneRun:
    """A single run was asked for, which says nothing of its own error."""

    def sentence(self, who: str) -> str:
        return f"Too few runs for {who}: one run has no standard error, so 0 is shown. Use more runs."


class Impossible(NamedTuple):
    """The mean is above the LP by more than luck explains."""

    ratio: float

    def sentence(self, who: str) -> str:
        return (
            f"Impossible for {who}: it earns {self.ratio:.3f} of the LP, beyond what luck explains. "
            "No policy can, unless it uses something that a seller cannot know."
        )


class RareSale(NamedTuple):
    """A sale that the runs may have missed."""

    edge: Edge

    def __str__(self) -> str:
        item, buyer = shortened(self.edge.offline), shortened(self.edge.online)
        return f"a sale of {item} to {buyer}, worth {number(self.edge.w)},"


class RareLeftover(NamedTuple):
    """An item that so nearly always sells that the runs may have missed its staying unsold."""

    item: str
    has_copies: bool

    def __str__(self) -> str:
        what = f"a copy of {shortened(self.item)}" if self.has_copies else shortened(self.item)
        return f"a run in which {what} stays unsold"


class Unmeasured(NamedTuple):
    """An event that would move the mean is too rare for the runs, and no other method serves."""

    event: RareSale | RareLeftover
    runs: int

    def sentence(self, who: str) -> str:
        return (
            f"Too few runs for {who}: {self.event} is too rare to be measured in {self.runs:,} runs, so "
            "there is no figure. Use more runs, or let the policy keep its notes in arrival.memory and draw "
            "only with the arrival's dice."
        )


Doubt = OneRun | Impossible | Unmeasured


class BoxBelowAlpha(NamedTuple):
    """The black box reached some edges less often than α g, so ATTN1 could not meet its target."""

    edges: int
    is_sampled: bool  # the box has no reach(), so its chances were estimated

    def __str__(self) -> str:
        if self.is_sampled:
            cause = (
                "as sampled. Either it does not have Property A here, or it needs a reach() with no noise."
            )
        else:
            cause = "so it does not have Property A here."
        return f"The black box reached {self.edges:,} of the edges with a chance below α·g, {cause}"


class SafeBelowTarget(NamedTuple):
    """The share of safe items fell below the one that the discards aim at, most of all in this round."""

    round: int
    share: float
    target: float
    two_sided: bool
    has_periods: bool

    def __str__(self) -> str:
        sentences = [
            f"The safe share falls below its target: {self.share:.3f} against {self.target:.3f} "
            f"in round {self.round}."
        ]
        if self.two_sided:
            sentences.append("Items also run out of probes, which discards do not allow for.")
        if self.has_periods:
            sentences.append("In a busy period, sales alone can outrun the target.")
        return " ".join(sentences)
