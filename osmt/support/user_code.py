"""Loading a user's own code, and finding their line in a failure. Only whoever starts osmt gets here."""

import importlib
import sys
import sysconfig
import traceback
from functools import reduce
from pathlib import Path

from osmt.support.errors import InstanceError, quoted
from osmt.support.paths import PACKAGE

_LIBRARIES = (
    str(PACKAGE / "_")[:-1],
    "<frozen",
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib")),
)


def imported(choice: str, noun: str) -> object:
    """The object that `module:object` names. The module may be given as a file's path."""
    module, _, name = choice.rpartition(":")
    path = Path(module.removesuffix(".py"))
    # An installed command does not look in the current folder, which is where a user's file is.
    folder = str(path.parent.resolve())
    sys.path.insert(0, folder)
    try:
        importlib.invalidate_caches()
        return reduce(getattr, name.split("."), importlib.import_module(path.name))
    except (Exception, SystemExit) as error:
        raise InstanceError(f"Cannot load the {noun} {quoted(choice)}: {described(error)}") from error
    finally:
        sys.path.remove(folder)


def described(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}.{place_of(error)}"


def place_of(error: BaseException, own_file: str | None = None) -> str:
    """A sentence with the user's innermost line, after a space. It is empty where there is none."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [
        frame for frame in frames if frame.filename == own_file or not frame.filename.startswith(_LIBRARIES)
    ]
    if not own:
        return ""
    code = f": {own[-1].line}" if own[-1].line else "."
    return f" See {Path(own[-1].filename).name}, line {own[-1].lineno}{code}"
