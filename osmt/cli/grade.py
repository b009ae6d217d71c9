"""`osmt grade`."""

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
    rules, workers = _rules(options), require_whole("The number of workers", options.workers, 1, 1024)
    handed_in = list(dict.fromkeys(file for pattern in options.files for file in _matches(pattern)))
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
    ending = f"Wrote {options.output}: {counted(len(in_order), 'row')}." * bool(options.output)
    return "\n\n".join(filter(None, [_ranking(in_order, tasks, rules), _notes(in_order), ending]))


def _rules(options: Namespace) -> Rules:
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


def _matches(pattern: str) -> list[str]:
    """A shell on Windows leaves *.py to the program."""
    found = [pattern] if os.path.lexists(pattern) else sorted(glob.glob(pattern, recursive=True))
    if os.path.isdir(pattern):
        raise InstanceError(
            f"{quoted(pattern)} is a folder. Give its files, as {os.path.join(pattern, '*.py')}."
        )
    if not found:
        raise InstanceError(f"There is no file {quoted(pattern)}.")
    return found


def _ranking(found: list[Mark], tasks: list[Exercise], rules: Rules) -> str:
    def cell(mark: Mark) -> str:
        return f"{'~' * bool(mark.stderr)}{mark.score:.4f}" if mark.status == "ok" else mark.status

    rows = [
        [str(rank), _shown(own[0].file), f"{score:.4f}", *map(cell, own)]
        for rank, score, own in ranking(found)
    ]
    unknown = [task.name for task in tasks if not task.optimum.is_known]
    heading = "Share of the best online policy"
    heading += f"; of the LP on {listed(unknown)}, where that is not known" * bool(unknown)
    body = table(["rank", "file", "mean", *(os.path.basename(task.name) for task in tasks)], rows, (1,))
    legend = [
        f"~ is simulated: {counted(rules.runs, 'run')}, seed {rules.seed}." * any(m.stderr for m in found),
        "A row with no score counts as 0." * any(mark.status != "ok" for mark in found),
    ]
    return f"{heading}\n\n{body}\n\n{' '.join(filter(None, legend))}".rstrip()


def _notes(found: list[Mark]) -> str:
    """Each file's first fault, and where the runs are too few."""
    faults = {mark.file: mark for mark in reversed(found) if mark.status != "ok"}
    lines = [f"{_shown(mark.file)}, on {mark.instance}: {mark.note}" for mark in reversed(faults.values())]
    if doubtful := [*dict.fromkeys(mark.instance for mark in found if mark.status == "ok" and mark.note)]:
        lines.append(f"On {listed(doubtful)}, a rare event may have been missed. Use more --runs.")
    return "\n".join(lines)


def _shown(name: str) -> str:
    return name if name.isprintable() else repr(name)
