"""A mark for each file on each instance, and a ranking of the files."""

from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import wait
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from statistics import fmean
from typing import Literal, NamedTuple

from osmt.evaluation.rare_events import is_above
from osmt.evaluation.yardsticks import Yardstick, yardstick
from osmt.features.grading import submission
from osmt.features.lab import parallel
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.support.wording import number
from osmt.workers.worker import OutOfTime, Stopped, Worker

_LONGEST_NOTE = 500
_WARM_UP_SECONDS = 120


class Rules(NamedTuple):
    """The same for everyone. The limits are for one file on one instance."""

    runs: int = 2_000
    seed: int = 0
    seconds: float = 20
    megabytes: int = 1_024


class Mark(NamedTuple):
    file: str
    instance: str
    status: Literal["ok", "error", "timeout", "impossible"]
    mean: float | None = None
    stderr: float | None = None
    ratio: float | None = None
    share_of_optimal: float | None = None
    note: str = ""

    @property
    def score(self) -> float:
        share = self.ratio if self.share_of_optimal is None else self.share_of_optimal
        return share if share and self.status == "ok" else 0.0


class Exercise(NamedTuple):
    name: str
    solution: Solution
    optimum: Yardstick


class Standing(NamedTuple):
    rank: int
    score: float
    marks: list[Mark]


def exercises(instances: Mapping[str, Instance]) -> list[Exercise]:
    return [Exercise(name, solve(each), yardstick(each, "optimal")) for name, each in instances.items()]


def marks(
    files: Sequence[str], tasks: Sequence[Exercise], rules: Rules, workers: int
) -> Generator[Mark, None, None]:
    """Each as soon as it is known. Leaving ends every process at once."""
    finished: SimpleQueue[Mark] = SimpleQueue()

    def mark_file(file: str, worker: Worker) -> None:
        with closing(worker):
            for task in tasks:
                finished.put(_mark(file, task, rules, worker))

    with ExitStack() as stack:
        own = {file: stack.enter_context(closing(Worker(rules.megabytes, quiet=True))) for file in files}
        pool = stack.enter_context(parallel.threads(workers))
        running, done = {pool.submit(mark_file, *pair) for pair in own.items()}, 0
        while running:
            progress.report("Grading", done / (len(files) * len(tasks)))
            ended, running = wait(running, timeout=0.05)
            for future in ended:
                future.result()
            while not finished.empty():
                done += 1
                yield finished.get()


def ranking(found: Sequence[Mark]) -> list[Standing]:
    """By the mean score. Files whose scores look the same share a rank."""
    by_file: dict[str, list[Mark]] = {}
    for mark in found:
        by_file.setdefault(mark.file, []).append(mark)
    scores = {file: round(fmean(mark.score for mark in own), 4) for file, own in by_file.items()}
    best_first = sorted(scores.values(), reverse=True)
    standings = (
        Standing(best_first.index(score) + 1, score, by_file[file]) for file, score in scores.items()
    )
    return sorted(standings, key=lambda standing: standing.rank)


def _mark(file: str, task: Exercise, rules: Rules, worker: Worker) -> Mark:
    name, solution, optimum = task
    work = partial(
        submission.measure,
        Path(file).absolute(),
        solution,
        optimum.high,
        rules.runs,
        rules.seed,
        rules.seconds,
    )
    try:
        worker.call(partial(submission.warm_up, solution), _WARM_UP_SECONDS)
        found, warnings = worker.call(work, rules.seconds)
    except InstanceError as error:
        note = _one_line(f"It {error}" if isinstance(error, Stopped) else str(error))
        return Mark(file, name, "timeout" if isinstance(error, OutOfTime) else "error", note=note)
    mean, stderr = float(found.earned.mean[-1]), float(found.earned.stderr[-1])
    share = (mean / optimum.high if optimum.high else 1.0) if optimum.is_known else None
    mark = Mark(file, name, "ok", mean, stderr, solution.share(mean), share, _one_line(" ".join(warnings)))
    if not is_above(found, optimum.high):
        return mark
    note = (
        f"It earns {number(mean, 4)}, and no policy can earn more than {number(optimum.high, 4)}. Luck does "
        "not explain that, so it uses something that a seller cannot know."
    )
    return mark._replace(status="impossible", note=note)


def _one_line(text: str) -> str:
    """A student chooses the words of an exception. Its place is at the end, so that is kept."""
    half = _LONGEST_NOTE // 2
    short = text if len(text) <= _LONGEST_NOTE else f"{text[:half]}…{text[-half:]}"
    return "".join(letter if letter.isprintable() else " " for letter in short)
