"""`osmt grade`: mark a class's policies, and rank them."""

import glob
import os
from argparse import ArgumentParser, Namespace
from contextlib import closing

from osmt.cli import outputs, reading
from osmt.cli.terminal import table
from osmt.engine.runner import default_workers
from osmt.features.grading.marks import Exercise, Mark, Rules, exercises, marks, ranking
from osmt.formats import table_csv
from osmt.support import files, limits
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.wording import counted, listed

_MOST_SECONDS = 86_400


def add_options(parser: ArgumentParser) -> None:
    add, usual = parser.add_argument, Rules()
    add("files", nargs="+", metavar="FILE", help="Python files that each define `policy`. They are run!")
    add("--instance", action="append", required=True, metavar="FILE", help="repeatable; a path or a sample")
    add("-o", "--output", metavar="OUT", help="a .csv file, which gets each row when it is done")
    for flag, kind, default, summary in (
        ("--seconds", float, usual.seconds, "for one file on one instance"),
        ("--memory", int, usual.megabytes, "megabytes for one file"),
        ("--runs", int, usual.runs, "where values cannot be exact"),
        ("--seed", int, usual.seed, "of those runs"),
        ("--workers", int, default_workers(), "files at a time"),
    ):
        add(flag, type=kind, default=default, metavar="N", help=f"{summary} (default: {default})")
    reading.add_options(parser)


def grade(options: Namespace) -> str:
    """Mark the files, write the table as it grows, and return the ranking to print."""
    rules, workers = _read_rules(options), require_whole("The number of workers", options.workers, 1, 1024)
    handed_in = list(dict.fromkeys(file for pattern in options.files for file in _matching_files(pattern)))
    outputs.require_safe(Namespace(files=handed_in, output=options.output))
    instances = {
        name: reading.read_instance(Namespace(**vars(options), file=name)) for name in options.instance
    }
    found: dict[tuple[str, str], Mark] = {}
    with outputs.growing_table(options.output, Mark._fields) as add:
        tasks = exercises(instances)
        with closing(marks(handed_in, tasks, rules, workers)) as finished:
            for mark in finished:
                add([mark])
                found[mark.file, mark.instance] = mark
        in_order = [found[file, name] for file in handed_in for name in instances]
        if options.output:
            files.write(options.output, table_csv(Mark._fields, in_order))
    ending = f"Wrote {options.output}: {counted(len(in_order), 'row')}." if options.output else ""
    return "\n\n".join(filter(None, [_ranking_table(in_order, tasks, rules), _notes(in_order), ending]))


def _read_rules(options: Namespace) -> Rules:
    if not 0 < options.seconds <= _MOST_SECONDS:
        raise InstanceError(
            f"--seconds must be above 0 and at most {_MOST_SECONDS:,}, not {options.seconds:g}."
        )
    return Rules(
        require_whole("The number of runs", options.runs, 2, limits.MAX_RUNS),
        require_whole("The seed", options.seed, 0, limits.MAX_SEED),
        options.seconds,
        require_whole("The memory, in megabytes,", options.memory, 300, 10**7),
    )


def _matching_files(pattern: str) -> list[str]:
    """Return the files that a pattern names. A shell on Windows leaves *.py to the program."""
    found = [pattern] if os.path.lexists(pattern) else sorted(glob.glob(pattern, recursive=True))
    if os.path.isdir(pattern):
        raise InstanceError(
            f"{quoted(pattern)} is a folder. Give its files, as {os.path.join(pattern, '*.py')}."
        )
    if not found:
        raise InstanceError(f"There is no file {quoted(pattern)}.")
    return found


def _ranking_table(found: list[Mark], tasks: list[Exercise], rules: Rules) -> str:
    """Lay out the ranking for the terminal, with its heading and legend."""
    rows = []
    for rank, score, own in ranking(found):
        place, mean = ("", "") if score is None else (str(rank), f"{score:.4f}")
        rows.append([place, _printable(own[0].file), mean, *map(_cell, own)])
    heading = "Share of the best online policy"
    if unknown := [task.name for task in tasks if not task.optimum.is_known]:
        heading += f"; of the LP on {listed(unknown)}, where that is not known"
    body = table(["rank", "file", "mean", *(os.path.basename(task.name) for task in tasks)], rows, (1,))
    legend = []
    if any(mark.stderr for mark in found):
        legend.append(f"~ is simulated: {counted(rules.runs, 'run')}, seed {rules.seed}.")
    if any(mark.status not in ("ok", "unmarked") for mark in found):
        legend.append("A row with a fault counts as 0.")
    if any(mark.status == "unmarked" for mark in found):
        legend.append("A file with an unmarked row has no rank.")
    return f"{heading}\n\n{body}\n\n{' '.join(legend)}".rstrip()


def _cell(mark: Mark) -> str:
    """Show a score, with ~ before one that was simulated, or else why there is none."""
    if mark.status != "ok":
        return mark.status
    return f"~{mark.score:.4f}" if mark.stderr else f"{mark.score:.4f}"


def _notes(found: list[Mark]) -> str:
    """List one note for each file that has any: its first fault, or else its first remark."""
    first: dict[str, Mark] = {}
    for mark in sorted(found, key=lambda mark: mark.status == "ok"):
        if mark.note:
            first.setdefault(mark.file, mark)
    return "\n".join(f"{_printable(mark.file)}, on {mark.instance}: {mark.note}" for mark in first.values())


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)
