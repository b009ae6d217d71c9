"""Turns the compare page's settings into results, within what a shared server can afford."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from osmt.blackbox.boxes import BOXES
from osmt.evaluation import budget, studies
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import measured_against
from osmt.evaluation.yardsticks import yardstick, yardstick_seconds
from osmt.features.compare.views import View
from osmt.figures.exhibit import Exhibit
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import Settings
from osmt.support.errors import InstanceError
from osmt.support.wording import listed

Note = TypeVar("Note")

_FEWEST_RUNS = 50  # that a refused job is offered
_ADVICE = "Choose fewer runs or policies, or download the instance and use 'osmt simulate'."


class Comparison:
    """The policies that a visitor chose to compare, less those that cannot be shown."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance, self.settings, self.box = instance, settings, BOXES[settings.box]
        self.solution = workload.solved(instance)
        self._reasons: dict[str, list[str]] = {}  # a sentence, or words to follow "it"; whom it leaves out
        self.policies = tuple(name for name in settings.policies if self._admits(name, self._obstacle(name)))
        self._require(self.policies)
        if self.solution.value == 0:
            raise InstanceError(
                "Nothing can be earned on this instance, so there is nothing to compare. Under Build, "
                "add an edge whose chance, reward and rate are all above 0."
            )
        runs = settings.runs or budget.usual_runs(self.solution, self.policies, settings.box)
        self.method = settings.method(runs)._replace(population=settings.population)

    @property
    def left_out(self) -> list[str]:
        """Sentences that name every selected policy that is not shown, and say why."""
        sentences = []
        for why, labels in self._reasons.items():
            verb, subject = ("is", "it") if len(labels) == 1 else ("are", "each")
            cause = f". {why}" if why.endswith(".") else f": {subject} {why}."
            sentences.append(f"{listed(labels, len(labels))} {verb} left out{cause}")
        return sentences

    def results(self, view: View) -> list[Result]:
        """Evaluate the policies, and return the results that this view can show."""
        self._find_yardsticks(*view.yardsticks)
        method = self.method._replace(exact_if_quick=False) if view.shows_single_runs else self.method
        results = []
        with self._afforded(partial(studies.seconds_for, self.solution, self.policies), method):
            for policy in self.policies:
                try:
                    result = studies.evaluate(self.instance, policy, method)
                except InstanceError as error:  # a user's policy or box that fails
                    self._admits(policy, str(error).removesuffix(".") + ".")
                    continue
                if self._admits(policy, view.obstacle(result)):
                    results.append(result)
        self._require(results)
        if not view.has_theory:
            return results
        self._find_yardsticks(against := self.settings.yardstick)
        return [measured_against(result, against) for result in results]

    def exhibit(self, view: View, results: Sequence[Result]) -> Exhibit:
        """Return a view's chart and sentences, with what is left out or in doubt."""
        limit = self.settings.limit
        notes = self.left_out + doubts_about(results)
        return Exhibit([view.chart(results, limit)], view.sentences(results, limit), notes)

    def _find_yardsticks(self, *names: str) -> None:
        """Find and remember these yardsticks, so that whatever draws them has no work left."""
        instance = self.instance
        seconds = sum(yardstick_seconds(instance, name) for name in names)
        with workload.admitted(seconds, "Download the instance and use 'osmt yardsticks'."):
            for name in names:
                yardstick(instance, name, seed=self.method.seed)

    @contextmanager
    def _afforded(self, cost: Callable[[studies.Method], float], method: studies.Method) -> Iterator[None]:
        """Admit the job, or refuse it with an offer of fewer runs where that would be enough."""
        seconds, fixed = cost(method), cost(method._replace(runs=0))
        if seconds > workload.MOST_SECONDS > fixed:
            runs = budget.runs_within(
                workload.MOST_SECONDS - fixed, (seconds - fixed) / method.runs, method.runs
            )
            if cost(method._replace(runs=runs)) <= workload.MOST_SECONDS:
                self.offer_fewer_runs(runs)
        with workload.admitted(seconds, _ADVICE):
            yield

    def offer_fewer_runs(self, runs: int) -> None:
        """Hear that a job which is about to be refused would pass with so many runs."""

    def _admits(self, policy: str, reason: str | None) -> bool:
        """Say whether a policy stays. If there is a reason against it, note that for `left_out`."""
        if reason:
            self._reasons.setdefault(reason, []).append(POLICIES[policy].label)
        return not reason

    def _require(self, remaining: Sequence[object]) -> None:
        if not remaining:
            raise InstanceError(" ".join(self.left_out))

    def _obstacle(self, policy: str) -> str | None:
        """Say why a policy cannot be evaluated here, to follow “it” in a sentence."""
        if reason := POLICIES[policy].obstacle(self.instance):
            return reason
        # One slow policy, such as one that runs in Python, must not cost the visitor the rest.
        runs = min(self.settings.runs or _FEWEST_RUNS, _FEWEST_RUNS)
        seconds = studies.seconds_for(self.solution, (policy,), self.settings.method(runs))
        if seconds > workload.MOST_SECONDS:
            return f"would take about {seconds:,.0f} seconds here; 'osmt simulate' can run it"
        return None


def doubts_about(results: Sequence[Result]) -> list[str]:
    """Word each doubt once, with all the policies that it concerns."""
    concerned = _policies_by_note(results, lambda result: [result.doubt] if result.doubt else [])
    return [doubt.sentence(who) for doubt, who in concerned.items()]


def missed_targets(results: Sequence[Result]) -> list[str]:
    """Word each missed target once, with all the policies that missed it."""
    concerned = _policies_by_note(results, lambda result: result.missed_targets)
    return [f"{who}: {missed}" for missed, who in concerned.items()]


def _policies_by_note(
    results: Sequence[Result], notes_of: Callable[[Result], Iterable[Note]]
) -> dict[Note, str]:
    """Map each note that some result has to the policies that have it, listed in words."""
    concerned: dict[Note, list[str]] = {}
    for result in results:
        for note in notes_of(result):
            concerned.setdefault(note, []).append(result.about.label)
    return {note: listed(labels, len(labels)) for note, labels in concerned.items()}
