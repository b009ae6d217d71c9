"""Loading a user's own code, and finding their line in a failure. Only whoever starts osmt gets here."""

import hashlib
import importlib
import importlib.util
import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterable
from functools import cache, reduce
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

from osmt.support.errors import InstanceError, quoted
from osmt.support.paths import PACKAGE

_LIBRARIES = (
    str(PACKAGE / "_")[:-1],
    "<frozen",
    "<string>",
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib")),
)


def imported(choice: str, noun: str) -> object:
    """Import the object that `module:object` names. The module may be given as a file's path."""
    module, _, name = choice.rpartition(":")
    path = Path(module.removesuffix(".py"))
    # An installed command does not look in the current folder, which is where a user's file is.
    folder = path.parent.resolve()
    sys.path.insert(0, str(folder))
    try:
        importlib.invalidate_caches()
        top = path.name.partition(".")[0]
        if path.parent != Path() and not PathFinder.find_spec(top, [str(folder)]):
            raise ModuleNotFoundError(f"The folder {quoted(str(path.parent))} has no {top}.py")
        return reduce(getattr, name.split("."), _import_from(folder, path.name))
    except (Exception, SystemExit) as error:
        raise InstanceError(f"Cannot load the {noun} {quoted(choice)}: {described(error)}") from error
    finally:
        sys.path.remove(str(folder))


def file_of(choice: str) -> Path:
    """Return the file in which `imported` looks first."""
    path = Path(choice.rpartition(":")[0].removesuffix(".py"))
    return path.parent / f"{path.name.replace('.', '/')}.py"


def _import_from(folder: Path, name: str) -> ModuleType:
    """Import a module from this folder, even if one of that name was imported from another.

    Python knows a module by its name alone, and would answer new/mine.py with old/mine.py.
    """
    namesakes = {file.stem: other for file in folder.glob("[!_]*.py") if (other := _namesake(file))}
    # The files beside it are its own too, unless a library has their name.
    hidden = {
        stem: sys.modules.pop(stem) for stem, other in namesakes.items() if not other.startswith(_LIBRARIES)
    }
    try:
        return (
            _import_under_new_name(folder / f"{name}.py")
            if name in namesakes
            else importlib.import_module(name)
        )
    finally:
        sys.modules.update(hidden)


def _namesake(file: Path) -> str | None:
    """Return the path of another file that was imported under this one's name."""
    other = getattr(sys.modules.get(file.stem), "__file__", None)
    return other if other and Path(other).resolve() != file.resolve() else None


@cache
def _import_under_new_name(file: Path) -> ModuleType:
    """Import a file under a name made from its path, which no other module has."""
    name = f"{file.stem}_{hashlib.sha256(bytes(file)).hexdigest()[:8]}"
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def described(error: BaseException) -> str:
    """Describe an error by its type and message, and the user's line if it has one."""
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith(_LIBRARIES):
        place = _cite_users_line([traceback.FrameSummary(error.filename, error.lineno, "")])
        return f"{type(error).__name__}: {error.msg.rstrip('.?')}.{place}"
    words = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    return f"{words.rstrip('.')}.{place_of(error)}"


def place_of(error: BaseException) -> str:
    """Return a sentence with the user's innermost line, after a space, or "" if there is none."""
    return _cite_users_line(reversed(traceback.extract_tb(error.__traceback__)))


def place_in_dump(dump: str) -> str:
    """Return a sentence with the user's innermost line in the stacks that `faulthandler` wrote.

    It writes each stack innermost first, and the main thread's last.
    """
    stacks = reversed(dump.split("(most recent call first)"))
    frames = (frame for stack in stacks for frame in re.findall(r'File "(.*)", line (\d+)', stack))
    return _cite_users_line(traceback.FrameSummary(_unescaped(file), int(line), "") for file, line in frames)


def _unescaped(file: str) -> str:
    """Undo the ASCII escapes in a dump's path, unless it exists as it is, as one on Windows may."""
    escape = r"\\(x[89a-f][0-9a-f]|u[0-9a-f]{4}|U[0-9a-f]{8})"
    return file if os.path.exists(file) else re.sub(escape, lambda found: chr(int(found[1][1:], 16)), file)


def _cite_users_line(frames: Iterable[traceback.FrameSummary]) -> str:
    """Return a sentence that quotes the first frame outside osmt and the libraries, or "" if none is."""
    for frame in frames:
        if not frame.filename.startswith(_LIBRARIES):
            code = f": {frame.line}" if frame.line else "."
            return f" See {Path(frame.filename).name}, line {frame.lineno}{code}"
    return ""
