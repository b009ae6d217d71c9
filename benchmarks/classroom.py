"""Many visitors on one server. They speak the browser's protocol, as 30 browsers would fill the machine."""

import os
import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import osmt
from benchmarks.harness import report
from osmt.formats import link
from scripts.driving import Server, serving

_VISITORS = 30
_THINKING_SECONDS = (2, 6)
# (page, a widget's name, what is chosen there). With no widget, the visitor opens the page.
_TOUR = (
    ("compare", "", None),
    ("compare", "policies-more", ["Priced"]),
    ("compare", "view-reward", ["Every edge"]),
    ("compare", "view-reward", ["Spread"]),
    ("compare", "seed", 5),
    ("step", "", None),
    ("step", "run", 1),
    ("lp", "", None),
    ("instance", "", None),
    ("theory", "", None),
)


class Visitor:
    """One session, on an instance whose every item bears this visitor's number."""

    def __init__(self, server: Server, number: int) -> None:
        size = 6 + number % 15  # from exact evaluation to simulation
        instance = osmt.generate("uniform", items=size, types=size, density=0.35, seed=number)
        own = {item.id: f"own{number}x{u}" for u, item in enumerate(instance.offline)}
        edges = [edge._replace(offline=own[edge.offline]) for edge in instance.edges]
        self._query = f"data={link.encode(replace(instance, offline=list(own.values()), edges=edges))}"
        self._socket = connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, proxy=None)
        self._widgets: set[str] = set()
        self.owners_seen: set[int] = set()
        self.errors = 0

    def ask(self, page: str, widget: str = "", choice: list[str] | int | None = None) -> float:
        """Seconds until the whole answer has arrived."""
        request = BackMsg()
        request.rerun_script.page_name, request.rerun_script.query_string = page, self._query
        if widget:
            state = request.rerun_script.widget_states.widgets.add()
            state.id = next(name for name in self._widgets if f"-{widget}--" in name)
            if isinstance(choice, list):
                state.string_array_value.data.extend(choice)
            else:
                state.double_value = choice
        started, self._widgets = time.perf_counter(), set()
        self._socket.send(request.SerializeToString())
        while True:
            data = self._socket.recv(timeout=120)
            message = ForwardMsg.FromString(data)
            element = message.delta.new_element
            self.errors += element.HasField("exception") or "osmt-note error" in element.html.body
            self.owners_seen.update(map(int, re.findall(rb"own(\d+)x\d", data)))
            if kind := element.WhichOneof("type"):
                self._widgets.add(getattr(getattr(element, kind), "id", ""))
            if message.HasField("script_finished"):
                return time.perf_counter() - started

    def close(self) -> None:
        self._socket.close()


def thirty_visitors() -> None:
    def tour(number: int) -> tuple[list[float], int, bool]:
        rng, times = random.Random(number), []
        with closing(Visitor(server, number)) as visitor:
            for action in _TOUR:
                time.sleep(rng.uniform(*_THINKING_SECONDS))
                times.append(visitor.ask(*action))
        return times, visitor.errors, visitor.owners_seen == {number}

    def at_once(number: int) -> float:
        with closing(Visitor(server, number)) as visitor:
            return visitor.ask("compare")

    with serving() as server, ThreadPoolExecutor(_VISITORS) as pool:
        at_once(999)  # the teacher has opened it first
        times, errors, apart = zip(*pool.map(tour, range(_VISITORS)), strict=True)
        burst = list(pool.map(at_once, range(100, 100 + _VISITORS)))
        peak = _megabytes(server, "VmHWM")
    slow = np.quantile(times, 0.95)
    measured = (
        f"95% of {np.size(times)} answers in {slow:.2f} s; {sum(errors)} errors; "
        f"{'nobody' if all(apart) else 'SOMEBODY'} saw another's work; {peak:.0f} MB"
    )
    report(f"{_VISITORS} visitors, each on an instance of their own", measured)
    slow = np.quantile(burst, 0.95)
    report("The same, all asking for a new comparison at one instant", f"95% in {slow:.1f} s")


def many_instances() -> None:
    sizes = {}
    # Streamlit keeps a closed session for two minutes; here it should not count as growth.
    with serving(env=os.environ | {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}) as server:
        for number in range(1, 1001):
            with closing(Visitor(server, number)) as visitor:
                visitor.ask("compare")
            sizes[number] = _megabytes(server, "VmRSS")
    measured = ", ".join(f"{sizes[count]:.0f} MB after {count:,}" for count in (100, 500, 1000))
    report("The server's memory over different instances", measured)


def _megabytes(server: Server, field: str) -> float:
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) / 1024
