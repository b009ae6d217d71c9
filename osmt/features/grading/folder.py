"""A temporary copy of a submission's folder, where it finds its own files and harms nobody's."""

import shutil
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from osmt.workers.worker import SCRATCH_PREFIX

# A file may be marked where it lies, such as among a year's downloads.
MOST_ENTRIES = 10_000
MOST_MEGABYTES = 200


class Copy(NamedTuple):
    file: Path  # the submission, in the new folder
    is_whole: bool  # whether the folder was within the limits


def copy_with_folder(file: Path) -> Copy:
    """Copy a file and what lies beside and below it. Past the limits, the nearest and smallest are kept."""
    folder = Path(tempfile.mkdtemp()) / "submission"  # one level down, so that ".." is temporary too
    folder.mkdir()
    shutil.copyfile(file, folder / file.name)
    bytes_left, is_whole = MOST_MEGABYTES * 2**20, True
    for count, (entry, size) in enumerate(_entries_below(file.parent)):
        if count == MOST_ENTRIES:
            return Copy(folder / file.name, is_whole=False)
        if size > bytes_left:
            is_whole = False
            continue
        bytes_left -= size
        target = folder / entry.relative_to(file.parent)
        with suppress(PermissionError, FileNotFoundError):  # nor could the submission have read it
            if entry.is_dir():
                target.mkdir()
            else:
                shutil.copyfile(entry, target)
    return Copy(folder / file.name, is_whole)


def _entries_below(top: Path) -> Iterator[tuple[Path, int]]:
    """Yield files and folders with their sizes, level by level, and in each folder the smallest first."""
    waiting = deque([top])
    while waiting:
        sizes = {}
        with suppress(OSError):
            for entry in sorted(waiting.popleft().iterdir()):
                with suppress(OSError):
                    if entry.is_file():
                        sizes[entry] = entry.stat().st_size
                    elif entry.is_dir() and not _belongs_to_a_tool(entry):
                        sizes[entry] = 0
                        waiting.append(entry)
        yield from sorted(sizes.items(), key=lambda pair: pair[1])


def _belongs_to_a_tool(folder: Path) -> bool:
    """Whether a folder is hidden, a cache, a virtual environment or a worker's own."""
    return folder.name.startswith((".", "__pycache__", SCRATCH_PREFIX)) or (folder / "pyvenv.cfg").exists()
