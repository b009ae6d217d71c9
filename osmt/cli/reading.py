"""The options for reading a FILE, and the instance that they give."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import osmt
from osmt.cli.terminal import notify
from osmt.formats import FIELDS
from osmt.formats.samples import sample_names
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument("--rounds", type=int, metavar="N", help="play this many rounds instead")
    group.add_argument(
        "--column", action="append", metavar="FIELD=HEADER", help=f"fields: {', '.join(FIELDS)}"
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251")
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")


def optional_instance(options: Namespace) -> Instance | None:
    if not options.file and (options.rounds or options.column or options.encoding or options.decimal):
        raise InstanceError("--rounds, --column, --encoding and --decimal need a FILE to apply to.")
    return read_instance(options) if options.file else None


def read_instance(options: Namespace) -> Instance:
    path = Path(options.file)
    if not path.suffix and not os.path.isfile(path):
        if options.file not in sample_names():
            raise InstanceError(
                f"There is no file or sample named {quoted(options.file)}. "
                f"The samples are {', '.join(sample_names())}."
            )
        if options.column or options.encoding or options.decimal:
            raise InstanceError("--column, --encoding and --decimal are for reading a file, not a sample.")
        instance = osmt.sample(options.file)
        instance = instance if options.rounds is None else replace(instance, rounds=options.rounds)
    else:
        if bad := [pair for pair in options.column or () if "=" not in pair]:
            raise InstanceError(f"--column takes FIELD=HEADER, such as p=Chance, not {quoted(bad[0])}.")
        columns = dict(pair.split("=", 1) for pair in options.column) if options.column else None
        reading = {"rounds": options.rounds, "encoding": options.encoding, "decimal": options.decimal}
        instance = osmt.load(path, columns=columns, **reading)
    notify(instance.notices)
    return instance
