"""Run policies over a family of random instances, or over one instance, as settings vary."""

from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

import pandas as pd

from osmt.blackbox.base import BlackBox
from osmt.engine.runner import default_workers
from osmt.evaluation.catalogue import find_policy
from osmt.evaluation.differences import difference
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import measured_against
from osmt.evaluation.studies import Method, evaluate
from osmt.evaluation.yardsticks import yardstick
from osmt.features.lab import parallel
from osmt.features.lab.plans import DEFAULT_INSTANCES, DEFAULT_RUNS, Plan, Task, as_text, checked, in_words
from osmt.model.instance import Instance
from osmt.model.lp import solve
from osmt.support import progress
from osmt.support.errors import InstanceError, quoted
from osmt.workers.worker import Stopped

Row = dict[str, Any]

_NUMBERS = ("lp_value", "mean", "stderr", "ratio", "guarantee", "paired_stderr")
# After the varied names.
COLUMNS = (
    "instance_seed",
    "policy",
    *_NUMBERS,
    "instance",
    "options",
    "black_box",
    "seed",
    "runs",
    "method",
    "note",
)
CEILING = "sequence_lp"  # a last column where the scale varies, since that is what a good policy tends to
SHARES = ("share_low", "share_high")
NOTHING_TO_EARN = "There is nothing to earn on this instance, so the ratio is 1 by convention."


def sweep(
    source: str | Instance,
    policies: Iterable[Any],
    vary: Mapping[str, Iterable[Any]] | None = None,
    instances: int = DEFAULT_INSTANCES,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    executor: Executor | None = None,
    *,
    black_box: str | BlackBox = "uniform",
    exact: bool = False,
    against: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run policies over many instances, or over one, as one or two settings vary.

    Parameters
    ----------
    source : str or Instance
        A family of `generate`, or one instance.
    policies : list
        The policies, each in any form that `simulate` takes.
    vary : dict, optional
        The values of up to two settings, such as ``{"patience": [1, 2, None]}``.
    instances : int
        How many of a family to draw at each setting.
    runs : int
        The runs to play on each instance.
    seed : int
        The seed of the instances and of the runs.
    executor : concurrent.futures.Executor, optional
        Where to do the work. The table does not depend on it.
    black_box : str or BlackBox
        The box of the policies that use one.
    exact : bool
        Whether to use exact values wherever they are quick. Those rows have 0 `runs`.
    against : str, optional
        A yardstick. The table then has the least and the most that each mean is as a share of it.
    **options
        The family's fixed options, as for `generate`.

    Returns
    -------
    pandas.DataFrame
        A row for each setting, instance and policy.

    Examples
    --------
    >>> import osmt
    >>> table = osmt.sweep(osmt.sample("greedy-trap"), ["greedy"], {"copies": [1, 10]}, exact=True)
    >>> table.ratio.round(3).tolist()
    [0.109, 1.0]
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InstanceError(f"The executor must be a concurrent.futures.Executor, not {quoted(executor)}.")
    method = Method(runs, seed, black_box, exact)
    plan = checked(Plan(source, policies, {} if vary is None else vary, instances, method, options, against))
    return table_of(plan, [row for rows in carry_out(plan, executor) for row in rows])


def carry_out(plan: Plan, executor: Executor | None = None) -> Generator[list[Row], None, None]:
    """Yield the rows of each task in turn, doing the work on the executor or on threads."""
    with ExitStack() as stack:
        if executor is None and plan.instances > 1 and _is_built_in(plan):
            executor = stack.enter_context(parallel.threads(default_workers()))
        if executor is None:  # one instance's runs are shared out instead; a user's code stays on this thread
            batches: Iterator[list[Row]] = map(measure, plan.tasks())
        else:
            shared = parallel.in_order(partial(measure, workers=1), plan.tasks(), executor)
            batches = stack.enter_context(closing(shared))
        for done in range(plan.task_count):
            with progress.part("Sweeping", done, plan.task_count):
                rows = next(batches)
            yield rows


def measure(task: Task, workers: int | None = None) -> list[Row]:
    """Evaluate every policy of a task, and return a row for each. One that fails gets only a note."""
    instance, method, box = task.instance(), task.method, task.method.box
    shared = task.setting | {
        "instance_seed": task.instance_seed,
        "lp_value": solve(instance).value,
        "instance": task.source if isinstance(task.source, str) else task.source.name,
        "options": in_words(task.options),
        "black_box": box if isinstance(box, str) else getattr(box, "__name__", type(box).__name__),
        "seed": method.seed,
        "runs": method.runs,
        "against": task.against,
    }
    if "scale" in task.setting:
        shared[CEILING] = solve(instance).share(yardstick(instance, "sequence-lp").high)
    # Each instance has runs of its own, or their noise would not average out over the instances.
    if task.instance_seed is not None:
        method = method._replace(seed=task.instance_seed)
    rows, first = [], None
    for place, policy in enumerate(task.policies.contents):
        row = dict.fromkeys((*task.setting, *COLUMNS, *SHARES)) | shared | {"policy": policy.name}
        try:
            result = evaluate(instance, policy, method._replace(population=task.population), workers)
        except Stopped:  # each further instance would cost the same wait
            raise
        except InstanceError as error:
            rows.append(row | {"note": str(error)})
        else:
            first = result if place == 0 else first
            if task.against:
                row |= zip(SHARES, measured_against(result, task.against).share, strict=True)
            rows.append(row | _findings(result, first))
    return rows


def table_of(plan: Plan, rows: list[Row]) -> pd.DataFrame:
    """Build the pandas table of a sweep from its rows."""
    numbers = (*_NUMBERS, *SHARES) if plan.against else _NUMBERS
    table = pd.DataFrame(rows, columns=header_of(plan)).astype(dict.fromkeys(numbers, float))
    for name, values in plan.vary.items():
        if None in values:  # pandas would make it NaN, and the whole numbers beside it floats
            table[name] = pd.Series([row[name] for row in rows], dtype=object)
    return table


def header_of(plan: Plan) -> list[str]:
    """List the columns of a sweep's table."""
    shares = ("against", *SHARES) if plan.against else ()
    ceiling = (CEILING,) if "scale" in plan.vary else ()
    return [*plan.vary, *COLUMNS, *shares, *ceiling]


def cells_of(plan: Plan, rows: Iterable[Row]) -> list[list[Any]]:
    """Write rows as a CSV file holds them, with ranges and no limit as a command line takes them."""

    def cell(row: Row, name: str) -> Any:
        is_number = isinstance(row[name], int | float)
        return as_text(row[name]) if name in plan.vary and not is_number else row[name]

    header = header_of(plan)
    return [[cell(row, name) for name in header] for row in rows]


def _findings(result: Result, first: Result | None) -> Row:
    """Return the cells that come from a result. `first` is the first policy's, with which it is paired."""
    notes = result.warnings if result.lp_value else (NOTHING_TO_EARN,)
    numbers = {
        name: getattr(result, name) for name in ("mean", "stderr", "ratio", "guarantee", "runs", "method")
    }
    paired = first and difference(first, result).stderr * result.lp_value
    return numbers | {"paired_stderr": paired, "note": " ".join(notes)}


def _is_built_in(plan: Plan) -> bool:
    """Whether a sweep runs none of the user's code."""
    policies = all(find_policy(policy).built_in for policy in plan.policies)
    return policies and plan.method.box in ("uniform", "weighted")
