"""The commands and their options."""

import argparse
from collections.abc import Callable
from typing import NoReturn

import osmt
from osmt.cli import check, commands, grade, lab, publish, reading, serve
from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.simulate import DEFAULT_RUNS
from osmt.evaluation.yardsticks import YARDSTICK_RUNS, YARDSTICKS
from osmt.model.generators import FAMILIES, Recipe


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See '{self.prog} --help'.\n")


def build_parser() -> argparse.ArgumentParser:
    """Build the parser of every command. Each sets `run_command` to the function that does it."""
    parser = _Parser(
        prog="osmt", description="Explore online stochastic matching with timeouts.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"osmt {osmt.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, summary: str, run: Callable[[argparse.Namespace], str], *groups: Callable
    ) -> _Parser:
        # Abbreviations are off: a script that used one would break when an option was added.
        sub = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run_command=run)
        for add_group in groups:
            add_group(sub)
        return sub

    command("app", "start the explorer (the default)", serve.app, serve.add_options, reading.add_options)
    command("publish", "write the course as a static site", publish.publish, publish.add_options)
    output = command("solve", "solve the benchmark LP", commands.solve, _file).add_mutually_exclusive_group()
    _json(output)
    output.add_argument(
        "--as", dest="source", choices=("cvxpy", "latex"), help="print the LP as a script or as a document"
    )

    sub = command("simulate", "compare policies", commands.simulate, _file, _seed, _box, _json)
    sub.add_argument(
        "--policy",
        action="append",
        metavar="NAME",
        help=f"repeatable; {', '.join(POLICIES)} or module:object",
    )
    sub.add_argument("--runs", type=int, default=DEFAULT_RUNS, metavar="N", help="default: %(default)s")
    sub.add_argument("--exact", action="store_true", help="no sampling; for up to 20,000 states")
    sub.add_argument("--against", choices=YARDSTICKS, help="also give each reward's share of this yardstick")
    sub.add_argument("--workers", type=int, metavar="N", help="threads (default: one for each core)")

    sub = command("trace", "show one run, step by step", commands.trace, _file, _seed, _box, _json)
    sub.add_argument(
        "--policy", required=True, metavar="NAME", help=f"{', '.join(POLICIES)} or module:object"
    )
    sub.add_argument("--run", type=int, default=0, metavar="K", help="which run of the simulation, from 0")
    sub.add_argument("--html", metavar="OUT", help="write a player that works offline")

    summary = "find the offline optimum, the best online policy and both LPs"
    sub = command("yardsticks", summary, commands.yardsticks, _file, _seed, _json)
    sub.add_argument(
        "--runs",
        type=int,
        default=YARDSTICK_RUNS,
        metavar="N",
        help="where it samples (default: %(default)s)",
    )

    sub = command("bounds", "show the guarantees", commands.bounds, _box, _json)
    sub.add_argument("--rounds", type=int, metavar="N", help="default: the limit of many rounds")

    sub = command("check", "test a black box against Properties A, B and C", check.check, _box, _seed, _json)
    sub.add_argument(
        "--stars",
        type=int,
        default=200,
        metavar="N",
        help="random stars to start from (default: %(default)s)",
    )

    command("generate", "make a random instance", commands.generate, _recipe, _seed)

    sub = command("convert", "save an instance in another format", commands.convert, _file)
    sub.add_argument("output", metavar="OUT", help="a .json, .csv or .tsv file")
    lab.add_commands(command)
    command("grade", "mark many files of policies on many instances", grade.grade, grade.add_options)
    return parser


def _file(parser: _Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a path, or a sample's name such as shop")
    reading.add_options(parser)


def _json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def _seed(parser: _Parser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="default: %(default)s")


def _box(parser: _Parser) -> None:
    parser.add_argument(
        "--black-box", default="uniform", metavar="NAME", help="uniform, weighted or module:object"
    )


def _recipe(parser: _Parser) -> None:
    def timeout(text: str) -> int | None:
        return None if text.lower() == "none" else int(text)

    parser.add_argument("family", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help="a .json, .csv or .tsv file")
    for name, kind, summary in (
        ("items", int, "also the whole size of 'complete' and 'violins'"),
        ("types", int, "buyer types"),
        ("density", float, "the share of pairs that are edges"),
        ("rounds", int, "buyers in a run"),
        ("p", float, "the range of probabilities"),
        ("w", float, "the range of weights"),
        ("rate_spread", float, "0 for equal rates, up to 1 for rates ten times apart"),
        ("patience", timeout, "probes for each buyer, or none"),
        ("item_timeout", timeout, "probes for each item, or none"),
        ("copies", int, "the range of each item's copies"),
        ("periods", int, "stretches of rounds, each with rates of its own"),
    ):
        default = getattr(Recipe, name)
        shape = {"nargs": 2, "metavar": ("LOW", "HIGH")} if isinstance(default, tuple) else {"metavar": "N"}
        shown = "the types times the mean copies" if name == "rounds" else str(default).lower()
        flag, described = f"--{name.replace('_', '-')}", f"{summary} (default: {shown})"
        parser.add_argument(flag, type=kind, default=argparse.SUPPRESS, help=described, **shape)
