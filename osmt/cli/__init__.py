"""The `osmt` command."""

import os
import sys
from collections.abc import Sequence

from osmt.cli.parser import build_parser
from osmt.cli.terminal import progress_bar
from osmt.support import progress
from osmt.support.errors import InstanceError


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments = ["app", *arguments]
    options = build_parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show every name
    try:
        with progress_bar() as watcher, progress.watched_by(watcher):
            output = options.run_command(options)
        if output:
            print(output, flush=True)
    except InstanceError as error:
        print(f"osmt: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        print("osmt: stopped.", file=sys.stderr, flush=True)
        os._exit(130)  # an LP may still be running on its thread, and would hold up a normal exit
    return 0
