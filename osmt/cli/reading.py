"""The options for reading a FILE, and the instance that they give."""

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import osmt
from osmt.cli.terminal import notify
from osmt.formats.options import MATRIX_CELLS, SHAPES
from osmt.formats.roles import ROLES
from osmt.formats.samples import sample_names
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted
from osmt.support.wording import listed

_FILE_OPTIONS = (
    "column",
    "shape",
    "cells",
    "swap_sides",
    "sheet",
    "header",
    "margins",
    "encoding",
    "decimal",
)


def add_options(parser: ArgumentParser) -> None:
    """Add the options of `osmt.load` to a command."""
    add = parser.add_argument_group("reading the file").add_argument
    add("--rounds", type=int, metavar="N", help="play this many rounds instead")
    add(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help=f"a header, a position such as #2, or nothing for no column; fields: {', '.join(ROLES)}",
    )
    add("--shape", choices=SHAPES, help="the table's shape; guessed by default")
    add("--cells", choices=MATRIX_CELLS, help="what a matrix holds")
    add("--swap-sides", action="store_true", default=None, help="exchange the items and the buyer types")
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--header", action=BooleanOptionalAction, help="whether the table has one; guessed by default")
    add("--margins", action=BooleanOptionalAction, help="whether a matrix ends with supply and demand")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")


def optional_instance(options: Namespace) -> Instance | None:
    """Read the FILE of a command that can do without one."""
    if not options.file and (given := _given(options, "rounds", *_FILE_OPTIONS)):
        raise InstanceError(f"Options such as {_flags(given)} need a FILE to apply to.")
    return read_instance(options) if options.file else None


def read_instance(options: Namespace) -> Instance:
    """Load the file or the sample that the command names, and print its notices."""
    path, given = Path(options.file), _given(options, *_FILE_OPTIONS)
    if not path.suffix and not os.path.isfile(path):
        if options.file not in sample_names():
            raise InstanceError(
                f"There is no file or sample named {quoted(options.file)}. "
                f"The samples are {', '.join(sample_names())}."
            )
        if given:
            raise InstanceError(f"Options such as {_flags(given)} are for reading a file, not a sample.")
        instance = osmt.sample(options.file)
        instance = instance if options.rounds is None else replace(instance, rounds=options.rounds)
    else:
        pairs = given.pop("column", ())
        if bad := [pair for pair in pairs if "=" not in pair]:
            raise InstanceError(f"--column takes FIELD=HEADER, such as p=Chance, not {quoted(bad[0])}.")
        columns = dict(pair.split("=", 1) for pair in pairs)
        instance = osmt.load(path, rounds=options.rounds, columns=columns, **given)
    notify(instance.notices)
    return instance


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    """Pick out those of the named options that the user gave."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _flags(given: dict[str, Any]) -> str:
    return listed([f"--{name.replace('_', '-')}" for name in given])
