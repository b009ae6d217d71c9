"""One run on buyers and answers that were fixed in advance, as a fair contest needs."""

from collections.abc import Callable, Sequence

from osmt.evaluation.catalogue import Choice
from osmt.evaluation.job import prepare_job
from osmt.evaluation.trace import Trace, python_events, trace_of
from osmt.model.dice import Dice
from osmt.model.instance import Instance

Accepts = Callable[[int, str], bool]  # of a round, from 1, and an item


class _FixedAnswers(Dice):
    """Dice whose buyers answer as a given function says."""

    def __init__(self, seed: int, accepts: Accepts) -> None:
        super().__init__(seed)
        self._accepts = accepts

    def answer(self, round: int, item: str, p: float) -> bool:
        return bool(self._accepts(round, item))


def play(instance: Instance, policy: Choice, buyers: Sequence[str], accepts: Accepts, seed: int) -> Trace:
    """Play one run in which `buyers` names each round's type, and `accepts` gives their answers.

    The seed tosses only the policy's own coins.
    """
    job = prepare_job(instance, policy, "uniform", seed=0)
    place = {buyer.id: v for v, buyer in enumerate(instance.online)}
    rounds = python_events(job, [place[buyer] for buyer in buyers], _FixedAnswers(seed, accepts))
    return trace_of(job, seed, 0, rounds)
