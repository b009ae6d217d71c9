"""The `osmt` command."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout

from osmt.cli import outputs, serve
from osmt.cli.parser import build_parser
from osmt.cli.terminal import progress_bar
from osmt.support import progress
from osmt.support.errors import InstanceError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments = ["app", *arguments]
    options = build_parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show every name
            if getattr(options, "source", None):
                stream.reconfigure(encoding="utf-8")  # as Python and LaTeX read it, on Windows too
    try:
        outputs.require_safe(options)
        # Standard output is for the result alone, whatever a user's policy prints.
        with (
            _libraries_aside() if getattr(options, "json", False) else nullcontext(),
            redirect_stdout(sys.stdout if options.run_command is serve.app else sys.stderr),
            progress_bar() as watcher,
            progress.watched_by(watcher),
        ):
            output = options.run_command(options)
        if output:
            _show(output)
    except InstanceError as error:
        print(f"osmt: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("osmt: stopped.", file=sys.stderr, flush=True)
        os._exit(130)  # an LP may still be running on its thread, and would hold up a normal exit
    return 0


@contextmanager
def _libraries_aside() -> Iterator[None]:
    """Send standard output to standard error, even that of a solver in C, which writes past `sys.stdout`."""
    output = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(output, 1)
        os.close(output)


def _show(output: str) -> None:
    """Print the result. A reader that has gone, as after `| head`, is no error."""
    try:
        print(output, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        if not isinstance(error, BrokenPipeError):
            raise InstanceError(f"Cannot write the output: {error.strerror}.") from None
