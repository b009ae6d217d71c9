"""A mark for each file on each instance, and a ranking of the files."""

from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import wait
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from statistics import fmean
from typing import Literal, NamedTuple

from osmt.evaluation.rare_events import is_above
from osmt.evaluation.result import Measurement
from osmt.evaluation.yardsticks import Yardstick, yardstick
from osmt.features.grading import folder, submission
from osmt.features.lab import parallel
from osmt.model.instance import Instance
from osmt.model.lp import Solution, solve
from osmt.support import progress
from osmt.support.errors import InstanceError
from osmt.support.wording import number
from osmt.workers.worker import OutOfTime, Stopped, Worker, WorkerFault

_LONGEST_NOTE = 500
_WARM_UP_SECONDS = 120


class Rules(NamedTuple):
    """How every file is marked. The limits are for one file on one instance."""

    runs: int = 2_000
    seed: int = 0
    seconds: float = 20
    megabytes: int = 1_024


class Mark(NamedTuple):
    """How one file did on one instance. It is a row of the table, which docs/grading.md describes."""

    file: str
    instance: str
    status: Literal["ok", "error", "timeout", "impossible", "unmarked"]
    mean: float | None = None
    stderr: float | None = None
    ratio: float | None = None
    share_of_optimal: float | None = None
    note: str = ""

    @property
    def score(self) -> float:
        """The share of the best online policy, or of the LP where that is not known. A fault scores 0."""
        share = self.ratio if self.share_of_optimal is None else self.share_of_optimal
        return share if share and self.status == "ok" else 0.0


class Exercise(NamedTuple):
    """An instance with its solved LP, and what the best online policy earns on it."""

    name: str
    solution: Solution
    optimum: Yardstick


class Standing(NamedTuple):
    """One file's place in the class. A file with an unmarked row has neither rank nor score."""

    rank: int | None
    score: float | None
    marks: list[Mark]


def exercises(instances: Mapping[str, Instance]) -> list[Exercise]:
    """Solve each instance once, for the whole class."""
    return [Exercise(name, solve(each), yardstick(each, "optimal")) for name, each in instances.items()]


def marks(
    files: Sequence[str], tasks: Sequence[Exercise], rules: Rules, workers: int
) -> Generator[Mark, None, None]:
    """Yield each mark as soon as it is known. Closing the generator ends every process at once."""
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
    """Rank the files by their mean score. Those whose scores look the same share a rank."""
    by_file: dict[str, list[Mark]] = {}
    for mark in found:
        by_file.setdefault(mark.file, []).append(mark)
    unmarked = {mark.file for mark in found if mark.status == "unmarked"}
    scores = {
        file: round(fmean(mark.score for mark in own), 4)
        for file, own in by_file.items()
        if file not in unmarked
    }
    best_first = sorted(scores.values(), reverse=True)
    ranked = [
        Standing(best_first.index(scores[file]) + 1, scores[file], by_file[file])
        for file in sorted(scores, key=lambda file: -scores[file])
    ]
    return ranked + [Standing(None, None, own) for file, own in by_file.items() if file in unmarked]


def _mark(file: str, task: Exercise, rules: Rules, worker: Worker) -> Mark:
    """Mark one file on one instance. No failure here stops the marking of the others."""
    copy = None
    try:
        copy = worker.call(
            partial(submission.prepare, Path(file).absolute(), task.solution), _WARM_UP_SECONDS
        )
        limits = rules.runs, rules.seed, rules.seconds
        work = partial(submission.measure, copy.file, task.solution, task.optimum.high, *limits)
        found, warnings = worker.call(work, rules.seconds)
    except WorkerFault as fault:
        note = f"osmt failed while marking it, which is not the student's mistake: {fault}"
        return Mark(file, task.name, "unmarked", note=_one_line(note))
    except InstanceError as error:
        note = _one_line(f"It {error}" if isinstance(error, Stopped) else str(error))
        if copy and not copy.is_whole:
            note += (
                f" Its folder holds over {folder.MOST_MEGABYTES} MB or {folder.MOST_ENTRIES:,} files, "
                "so it ran with only some of them."
            )
        return Mark(file, task.name, "timeout" if isinstance(error, OutOfTime) else "error", note=note)
    if found.method == "none":
        return Mark(file, task.name, "unmarked", note=_one_line(" ".join(warnings)))
    remark = _remark_on(copy.file, found, task, rules, worker)
    return _score(file, task, found, _one_line(" ".join([remark, *warnings]).strip()))


def _remark_on(file: Path, found: Measurement, task: Exercise, rules: Rules, worker: Worker) -> str:
    """Say what is odd about a policy that got a mark, if anything. Finding out never costs it that mark."""
    if found.mean == 0 and not found.probes.mean.any():
        check = submission.why_no_probes
    elif len(found.rewards):  # exact evaluation has replayed it already
        check = submission.why_not_repeatable
    else:
        return ""
    with suppress(InstanceError, WorkerFault):
        return worker.call(partial(check, file, task.solution.instance, rules.seed), rules.seconds)
    return ""


def _score(file: str, task: Exercise, found: Measurement, note: str) -> Mark:
    """Turn a measurement into a mark, which is "impossible" if it beats every online policy."""
    name, solution, optimum = task
    mean, stderr = found.mean, float(found.earned.stderr[-1])
    share = None
    if optimum.is_known:
        share = mean / optimum.high if optimum.high else 1.0
    mark = Mark(file, name, "ok", mean, stderr, solution.share(mean), share, note)
    if not is_above(found, optimum.high):
        return mark
    note = (
        f"It earns {number(mean, 4)}, and no policy can earn more than {number(optimum.high, 4)}. Luck does "
        "not explain that, so it uses something that a seller cannot know."
    )
    return mark._replace(status="impossible", note=note)


def _one_line(text: str) -> str:
    """Make a student's exception short and printable. Its end is kept, since that names their line."""
    half = _LONGEST_NOTE // 2
    short = text if len(text) <= _LONGEST_NOTE else f"{text[:half]}…{text[-half:]}"
    return "".join(letter if letter.isprintable() else " " for letter in short)
