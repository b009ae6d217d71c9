"""Reading files: a workbook against its CSV, a long offer log, and refusals of files that pass a limit."""

import gzip
import io
import json
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import psutil
import xlsxwriter

from benchmarks.harness import report
from osmt.support import limits

_LOAD = """
import json, os, sys, time, osmt
started, used = time.perf_counter(), sum(os.times()[:4])
try:
    outcome = osmt.load(sys.argv[1]).size_in_words
except osmt.InstanceError as error:
    outcome = f"refused: {error}"
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
print(json.dumps([time.perf_counter() - started, sum(os.times()[:4]) - used, peak / 1024, outcome]))
"""
_ODS_NAMES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("table", "office", "text")
)
_HEADER = ("item", "buyer", "p", "w")


class Load(NamedTuple):
    """What one reading of a file took, and what came of it."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    outcome: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU), {self.megabytes:.0f} MB"


def large_files() -> None:
    """Time the largest edge list as text and as a workbook, and a long offer log."""
    rows = _edges(limits.MAX_EDGES)
    text, workbook = (_load(data, repeats=3) for data in (_csv(rows), _xlsx(rows)))
    assert text.outcome == workbook.outcome and "200,000 edges" in text.outcome
    report("200,000 edges as CSV", str(text))
    report("The same as .xlsx", str(workbook))
    log = _load(_offer_log(10**6))
    report(f"A log of a million offers: {log.outcome}", str(log))


def refusals() -> None:
    """Time the refusal of each file that passes a limit."""
    for work, make in OVERSIZED.items():
        load = _load(make())
        assert load.outcome.startswith("refused") and "limit" in load.outcome, load.outcome
        report(f"Refusing {work}", str(load))


def _load(data: bytes, repeats: int = 1) -> Load:
    """Read a file in fresh processes, and give the median. The time leaves out importing osmt."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file"
        path.write_bytes(data)
        return sorted(_measured(path) for _ in range(repeats))[repeats // 2]


def _measured(path: Path) -> Load:
    """Read a file in a fresh process, and sample its memory together with its worker's."""
    with subprocess.Popen([sys.executable, "-c", _LOAD, str(path)], stdout=subprocess.PIPE) as process:
        sampled = 0.0
        while process.poll() is None:
            sampled = max(sampled, _megabytes_with_workers(process.pid))
            time.sleep(0.01)
        load = Load(*json.loads(process.communicate()[0]))
    return load._replace(megabytes=max(load.megabytes, sampled))


def _megabytes_with_workers(pid: int) -> float:
    try:
        process = psutil.Process(pid)
        # Until a worker has started its own program, it shows its parent's memory.
        workers = [each for each in process.children() if each.cmdline() != process.cmdline()]
        return sum(each.memory_info().rss for each in (process, *workers)) / 2**20
    except psutil.Error:
        return 0.0


def _edges(count: int, items: int = 1000) -> list[tuple[object, ...]]:
    draw = random.Random(0)
    return [
        (f"item {at % items}", f"type {at // items}", round(draw.random(), 4), round(99 * draw.random(), 2))
        for at in range(count)
    ]


def _csv(rows: Iterable[tuple[object, ...]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in (_HEADER, *rows)).encode()


def _xlsx(rows: Iterable[tuple[object, ...]]) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((_HEADER, *rows)):
            sheet.write_row(number, 0, row)
    return stream.getvalue()


def _offer_log(count: int, items: int = 500, types: int = 40) -> bytes:
    pick = random.Random(0).randrange
    offers = (
        f"{1_700_000_000 + at},item {pick(items)},type {pick(types)},{pick(100, 9999) / 100},{pick(5) // 4}\n"
        for at in range(count)
    )
    return ("time,item,segment,price,sold\n" + "".join(offers)).encode()


def _far_cell() -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, _HEADER)
        sheet.write("XFD1048576", 1)
    return stream.getvalue()


def _ods(rows: str) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table {_ODS_NAMES} table:name="Edges">{rows}</table:table>')
    return stream.getvalue()


def _ods_row(cells: Iterable[object], repeats: int = 1) -> str:
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    repeated = f' table:number-rows-repeated="{repeats}"' if repeats > 1 else ""
    return f"<table:table-row{repeated}>{''.join(map(cell.format, cells))}</table:table-row>"


def _entities() -> bytes:
    nested = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    return f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{nested}]><graphml>&e9;</graphml>'.encode()


def _graphml(items: int, types: int) -> bytes:
    nodes = [f'<node id="u{u}"/>' for u in range(items)] + [f'<node id="v{v}"/>' for v in range(types)]
    edges = [f'<edge source="v{at // items}" target="u{at % items}"/>' for at in range(items * types)]
    return f"<graphml><graph>{''.join(nodes + edges)}</graph></graphml>".encode()


def _matrix(size: int) -> bytes:
    header = ",".join(["item", *(f"type {v}" for v in range(size))])
    return "\n".join([header, *(f"item {u}" + ",0" * (size - 1) + ",1" for u in range(size))]).encode()


_ONE_MORE = limits.MAX_EDGES + 1
OVERSIZED: dict[str, Callable[[], bytes]] = {
    "a gzip of 2 GB of zeros": lambda: gzip.compress(bytes(2**24)) * 128,
    "XML entities that make 2 GB": _entities,
    "GML a million levels deep": lambda: b"graph [ " + b"a [ " * 10**6,
    "JSON a million levels deep": lambda: b'{"a":' * 10**6,
    "GraphML of 201,000 edges": lambda: _graphml(1000, 201),
    "GraphML of 5,001 items": lambda: _graphml(5001, 39),
    "a CSV of 200,001 edges": lambda: _csv(_edges(_ONE_MORE)),
    "a CSV whose last row is item 5,001": lambda: _csv([*_edges(195_000, 5000), ("new", "type 0", 1, 1)]),
    "a log whose last row of a million is item 5,001": lambda: _offer_log(10**6, 5000, 20) + b"0,a,b,1,1\n",
    "a matrix of 5,001 by 5,001": lambda: _matrix(5001),
    "an .xlsx of 200,001 edges": lambda: _xlsx(_edges(_ONE_MORE)),
    "an .xlsx of 5,001 items": lambda: _xlsx(_edges(195_000, 5001)),
    "an .xlsx with a cell in its far corner": _far_cell,
    "an .ods of 200,001 edges": lambda: _ods("".join(map(_ods_row, (_HEADER, *_edges(_ONE_MORE))))),
    "an .ods that repeats a wide row a million times": lambda: _ods(_ods_row(range(1000), 10**6)),
}
