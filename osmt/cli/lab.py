"""`osmt sweep` and `osmt worst`. What brings pandas with it is imported only when a sweep is run."""

import json
import os
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import osmt
from osmt.cli import outputs, reading
from osmt.cli.terminal import notify, table
from osmt.engine.runner import default_workers
from osmt.evaluation.catalogue import FRAMEWORKS, find_policy
from osmt.evaluation.studies import Method
from osmt.evaluation.yardsticks import YARDSTICKS
from osmt.features.lab import parallel, plans, worst
from osmt.features.lab.sketches import Shape
from osmt.formats.json_file import write_json
from osmt.formats.samples import sample_names
from osmt.formats.writing import WRITE_SUFFIXES
from osmt.model.generators import FAMILIES
from osmt.model.instance import Instance
from osmt.support import files
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import counted, number, span

if TYPE_CHECKING:
    from osmt.features.lab.summaries import Summary

_WORTH_PROCESSES = 10  # seconds of work; each process takes a few to start
_RANGES = ("p", "w")
_POLICY_HELP = "a name or module:object"


def add_commands(command: Callable[..., ArgumentParser]) -> None:
    """Add the two commands. `command(name, summary, run, *groups)` adds one, and returns its parser."""
    command(
        "sweep", "compare policies as settings vary", _sweep, _sweep_options, _common, reading.add_options
    )
    command("worst", "search for a policy's worst instance", _worst, _worst_options, _common)


def _common(parser: ArgumentParser) -> None:
    """Add the options that both commands take."""
    _count(parser, "--seed", 0, "of all that is random")
    parser.add_argument("--black-box", default="uniform", metavar="NAME", help="as for simulate")


def _count(parser: ArgumentParser, flag: str, default: int, summary: str) -> None:
    """Add an option that takes a whole number."""
    parser.add_argument(flag, type=int, default=default, metavar="N", help=f"{summary} (default: {default})")


def _sweep_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="SOURCE", help=f"a file, a sample, or a family: {', '.join(FAMILIES)}"
    )
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=A,B,…",
        help="once or twice, as in patience=1,2,none",
    )
    parser.add_argument("--policy", action="append", metavar="NAME", help=f"repeatable; {_POLICY_HELP}")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="a .csv file, which gets each row when it is done"
    )
    _count(parser, "--instances", plans.DEFAULT_INSTANCES, "of a family, at each setting")
    _count(parser, "--runs", plans.DEFAULT_RUNS, "on each instance")
    parser.add_argument("--exact", action="store_true", help="exact values wherever they are quick")
    parser.add_argument("--against", choices=YARDSTICKS, help="also give each mean's share of this yardstick")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    where.add_argument("--dask", metavar="ADDRESS", help="use the Dask cluster of this scheduler")
    family = parser.add_argument_group("a family's fixed options, as for generate; --rounds is one too")
    for name in plans.FAMILY_OPTIONS:
        shape: dict[str, Any] = (
            {"nargs": 2, "metavar": ("LOW", "HIGH")} if name in _RANGES else {"metavar": "N"}
        )
        if name == "copies":
            shape["nargs"] = "+"  # a number, or a range
        if name != "rounds":
            family.add_argument(f"--{name.replace('_', '-')}", default=SUPPRESS, **shape)


def _worst_options(parser: ArgumentParser) -> None:
    parser.add_argument("--policy", required=True, metavar="NAME", help=_POLICY_HELP)
    parser.add_argument("-o", "--output", metavar="OUT", help="a .json, .csv or .tsv file for the instance")
    parser.add_argument("--against", default="lp", choices=YARDSTICKS, help="default: %(default)s")
    _count(parser, "--items", 2, "at most")
    _count(parser, "--types", 3, "at most")
    _count(parser, "--rounds", 10, "buyers in a run")
    _count(parser, "--copies", 1, "of an item, at most")
    _count(parser, "--periods", 1, "stretches of rounds, each with rates of its own")
    _count(parser, "--evaluations", worst.DEFAULT_EVALUATIONS, "instances to try")
    parser.add_argument("--item-timeouts", action="store_true", help="search two-sided instances")
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def _sweep(options: Namespace) -> str:
    """Run `osmt sweep`, and return the table of means."""
    from osmt.features.lab import sweeps
    from osmt.features.lab.summaries import Summary

    plan = _plan(options)
    rows: list[sweeps.Row] = []
    with (
        outputs.growing_table(options.output, sweeps.header_of(plan)) as add,
        _executor(options, plan) as executor,
        closing(sweeps.carry_out(plan, executor)) as batches,
    ):
        for batch in batches:
            add(sweeps.cells_of(plan, batch))
            rows += batch
    summary = Summary(sweeps.table_of(plan, rows))
    notify(summary.remarks())
    if options.output:
        return f"{_means(summary)}\n\nWrote {options.output}: {counted(len(rows), 'row')}."
    return _means(summary)


def _plan(options: Namespace) -> plans.Plan:
    """Read a sweep's options into a checked plan."""
    vary: dict[str, list[Any]] = {}
    for text in options.vary:
        name, _, values = text.partition("=")
        if not values or name in vary:
            raise InstanceError(
                f"--vary takes each NAME=VALUES once, such as patience=1,2,4, not {quoted(text)}."
            )
        vary[name] = [*map(plans.from_text, values.split(","))]
    given = {
        name: getattr(options, name) for name in plans.FAMILY_OPTIONS if name in options and name != "rounds"
    }
    fixed = {
        name: plans.from_text(":".join(text) if isinstance(text, list) else text)
        for name, text in given.items()
    }
    source: str | Instance = options.file
    if source in FAMILIES:
        fixed |= {} if options.rounds is None else {"rounds": options.rounds}
    elif options.file.isalpha() and not os.path.exists(options.file) and options.file not in sample_names():
        raise InstanceError(
            f"There is no family, sample or file named {quoted(source)}. "
            f"The families are {', '.join(FAMILIES)}."
        )
    else:
        source = reading.read_instance(options)
    method = Method(options.runs, options.seed, options.black_box, options.exact)
    policies = options.policy or FRAMEWORKS
    return plans.checked(
        plans.Plan(source, policies, vary, options.instances, method, fixed, options.against)
    )


def _executor(options: Namespace, plan: plans.Plan) -> AbstractContextManager[Executor | None]:
    """Choose where the tasks run: as the options say, or else in processes if the sweep is long."""
    if options.dask:
        return parallel.dask_cluster(options.dask)
    if options.workers is not None:
        count = min(require_whole("The number of workers", options.workers, 1, 1024), plan.task_count)
        return parallel.processes(count) if count > 1 else parallel.threads(1)
    count = min(default_workers(), plan.task_count)
    return parallel.processes(count) if count > 1 and plan.seconds() > _WORTH_PROCESSES else nullcontext()


def _means(summary: "Summary") -> str:
    """Write each policy's mean ratio at each setting, as a table."""
    cells: dict[tuple[Any, ...], dict[str, str]] = {}
    for policy in summary.policies:
        for mean in summary.ratios(policy):
            share = span(
                mean.value, summary.most(mean) if summary.has_bounds else mean.value, "{:.4f}".format
            )
            cells.setdefault(mean.setting, {})[policy] = f"{share} ± {mean.margin:.4f}"
    rows = (
        [*map(plans.as_text, setting), *(own.get(policy, "-") for policy in summary.policies)]
        for setting, own in cells.items()
    )
    over = f" over {counted(summary.instances, 'instance')}" if summary.is_family else ""
    body = table([*summary.varied, *summary.policies], rows, ())
    return f"Mean share of {summary.yardstick}{over}, with 95% intervals\n\n{body}"


def _worst(options: Namespace) -> str:
    """Run `osmt worst`, and return the instance that it found, as a table or as JSON."""
    if options.output and Path(options.output).suffix.lower() not in WRITE_SUFFIXES:
        raise InstanceError(f"The file's extension must be one of {', '.join(WRITE_SUFFIXES)}.")
    if options.output:
        files.require_writable(options.output)
    names = (*Shape._fields, "against", "seed", "evaluations", "black_box")
    found = worst.worst_case(options.policy, **{name: getattr(options, name) for name in names})
    instance = found.instance
    if options.output:
        notify(osmt.save(instance, options.output))
    if options.json:
        numbers = {"against": options.against, "ratio": found.ratio, "guarantee": found.guarantee}
        return json.dumps(numbers | {"instance": json.loads(write_json(instance))})
    buyers, timeouts = {buyer.id: buyer for buyer in instance.online}, dict(instance.offline)
    rows = [
        [
            u,
            v,
            *(number(x, 6) for x in (p, w, buyers[v].rate)),
            *map(plans.as_text, (buyers[v].timeout, timeouts[u])),
        ]
        for u, v, p, w in instance.edges
    ]
    body = table(["item", "buyer type", "p", "w", "rate", "patience", "item timeout"], rows, (0, 1))
    if instance.copies:
        body += "\n\n" + table(["item", "copies"], ([u, str(instance.copies[u])] for u in timeouts), (0,))
    if instance.periods:
        visits = (
            [name, str(n), *(number(rates[v], 6) for v in buyers)] for name, n, rates in instance.periods
        )
        body += "\n\n" + table(["period", "rounds", *buyers], visits, (0,))
    promise = ""
    if found.guarantee is not None:
        promise = f" {find_policy(options.policy).theory_name.capitalize()} is {found.guarantee:.4f}."
    heading = f"{options.policy} earns {found.ratio:.4f} of {YARDSTICKS[options.against]}.{promise}"
    ending = f"\n\nWrote {options.output}." if options.output else ""
    return f"{heading}\n{instance.size_in_words}\n\n{body}{ending}"
