"""The files that commands write."""

from argparse import Namespace
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from osmt.cli.terminal import notify
from osmt.formats import table_csv
from osmt.formats.samples import path_of_sample, sample_names
from osmt.support import files
from osmt.support.errors import InstanceError, quoted
from osmt.support.wording import counted
from osmt.workers.user_code import file_of

# Every command names its options alike, so one check serves them all.
_READ, _LOADED, _WRITTEN = ("file", "files", "instance"), ("policy", "black_box"), ("output", "html", "rooms")


def require_safe(options: Namespace) -> None:
    """Raise `InstanceError` if the command would write over a file that it reads."""
    inputs: list[str | Path] = [
        *_given(options, _READ),
        *(path_of_sample(name) for name in _given(options, _READ) if name in sample_names()),
        *(file_of(choice) for choice in _given(options, _LOADED) if ":" in choice),
    ]
    for output in _given(options, _WRITTEN):
        if any(files.is_same(output, source) for source in inputs):
            raise InstanceError(
                f"Cannot write {output!r}: this command reads that file. Choose another name."
            )


def _given(options: Namespace, names: Iterable[str]) -> Iterator[str]:
    """Yield the values that were given for these options."""
    for value in filter(None, map(vars(options).get, names)):
        yield from map(str, value if isinstance(value, list) else [value])


@contextmanager
def growing_table(path: str | None, header: Sequence[str]) -> Iterator[Callable[[Sequence[Sequence]], None]]:
    """Yield a function that adds rows to a CSV file, so that a command cut short keeps those it has."""
    if path is None:
        yield lambda rows: None
        return
    if Path(path).suffix.lower() != ".csv":
        raise InstanceError(f"The table is written to a .csv file, not {quoted(path)}.")
    files.require_writable(path)
    count, marked = 0, False

    def add(rows: Sequence[Sequence]) -> None:
        nonlocal count, marked
        data = table_csv(header, rows)
        needs_mark, lines = data.startswith(BOM_UTF8), data.partition(b"\n")[2]
        if not count:
            files.write(path, data)
        elif needs_mark and not marked:  # Excel needs a byte-order mark for the first name beyond ASCII
            files.write(path, BOM_UTF8 + Path(path).read_bytes() + lines)
        else:
            files.append(path, lines)
        count, marked = count + len(rows), marked or needs_mark

    try:
        yield add
    except BaseException:
        if count:
            notify([f"{path} keeps the {counted(count, 'finished row')}."])
        raise
