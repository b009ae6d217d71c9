"""`osmt sweep` and `osmt worst`."""

from argparse import ArgumentParser
from collections.abc import Callable


def add_commands(command: Callable[..., ArgumentParser]) -> None:
    """`command(name, summary, run, *groups)` adds one, and returns its parser."""
