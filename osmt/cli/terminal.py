"""Tables on standard output; notices and progress on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from osmt.support.progress import QUIET_SECONDS, Watcher

_REDRAW_SECONDS = 0.1  # a user's black box reports on every call

GAP_IN_THE_PROOF = (
    "The paper's ratios for attn2 and attn3 are no guarantees, since their proofs have a gap.\n"
    "The policies attn2-repaired and attn3-repaired close it."
)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: Sequence[int] = (0,)) -> str:
    """Lay out a table in columns: text to the left, and numbers to the right."""
    lines = [header, *rows]
    widths = [max(len(line[i]) for line in lines) for i in range(len(header))]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[i]) if i in text_columns else cell.rjust(widths[i])
            for i, cell in enumerate(line)
        ).rstrip()
        for line in lines
    )


def notify(messages: Iterable[str]) -> None:
    """Print each distinct message as a note on standard error."""
    for message in dict.fromkeys(messages):
        tqdm.write(f"Note: {message}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Watcher]:
    """Yield a watcher that draws a bar on a terminal, and anywhere else prints one line for each stage."""
    next_draw = time.monotonic() + QUIET_SECONDS
    shown: set[str] = set()
    bar: tqdm | None = None

    def watch(label: str, fraction: float | None) -> None:
        nonlocal bar, next_draw
        if time.monotonic() < next_draw:
            return
        next_draw = time.monotonic() + _REDRAW_SECONDS
        if sys.stderr.isatty():
            bar = tqdm(total=1, leave=False) if bar is None else bar
            bar.bar_format = (
                "{desc}… {elapsed}" if fraction is None else "{desc} {percentage:3.0f}% {bar:30} {elapsed}"
            )
            bar.desc, bar.n = label, fraction or 0
            bar.refresh()
        elif label not in shown:
            print(f"{label}…", file=sys.stderr)
            shown.add(label)

    try:
        yield watch
    finally:
        if bar is not None:
            bar.close()
