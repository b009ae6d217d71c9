"""The lab's second view: break a policy."""

from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.lab import commentary, downloads, recipes
from osmt.features.lab import search_charts as figures
from osmt.features.lab.page.work import Work, live_chart, shared
from osmt.features.lab.sketches import Shape
from osmt.features.lab.worst import Found, Search, Step
from osmt.figures import graph
from osmt.figures.theme import Chart
from osmt.shell import address, as_python, controls, elements
from osmt.shell.gap_link import link_to_gap
from osmt.shell.settings import MAX_SEED
from osmt.shell.visit import Visit
from osmt.support.wording import in_full

_MOST_CALLS, _MOST_STEPS = 300_000, 4e7


def draw(visit: Visit, toolbar: Any) -> None:
    """Draw the controls of a search, its falling ratio, and the instance that holds the record."""
    search = _asked(visit, toolbar)
    _, work = shared(
        recipes.search_command(search), lambda: (search, Work(search.steps(), search.evaluations))
    )
    shown = work.so_far(visit.settings.stopped)
    if not shown.running:
        with toolbar:
            name = f"worst-{elements.file_name(search.about.name)}"
            lines = recipes.search_lines(search, None if shown.finished else len(shown.results))
            elements.python(as_python.script(*lines), name)
            results, record = shown.results, shown.results[-1].record
            with st.popover("CSV", icon=":material/download:"):
                elements.download("Every try", lambda: downloads.steps_csv(search, results), f"{name}.csv")
                elements.download("The record", lambda: downloads.record_csv(record), f"{name}-record.csv")
    falling, side = st.columns([6, 5], gap="medium")
    records: list[Found] = []  # those drawn so far
    with side, controls.row("lab-record"):
        elements.text("The record holder", kind="heading")
        st.space("stretch")
        controls.button(
            visit, "Edit it", lambda: _open(visit, search, records[-1], "instance"), icon=":material/edit:"
        )
        watch: dict[str, Any] = {"icon": ":material/play_arrow:", "type": "primary"}
        controls.button(visit, "Watch it", lambda: _open(visit, search, records[-1], "step"), **watch)
    holder = side.empty()

    def descent(steps: list[Step]) -> Chart:
        if records[-1:] != [steps[-1].record]:
            records.append(steps[-1].record)
            with holder.container(gap="xsmall"):
                _record(visit, search, records[-1], f"record-{len(records)}")
        return figures.descent(search, steps)

    with falling:
        live_chart(visit, work, shown, descent, reserve=245)
        if shown.finished:
            elements.caption(commentary.search(search.about.name, search.against, records[-1]))
            if records[-1].guarantee is not None and not search.about.proved:
                link_to_gap(visit)


def _asked(visit: Visit, toolbar: Any) -> Search:
    """Draw the controls, and return what they ask for."""
    settings = visit.settings

    def start_again() -> None:
        visit.settings.seed = (visit.settings.seed + 1) % (MAX_SEED + 1)

    with controls.row("choices"):
        controls.setting(visit, "target", label_visibility="collapsed", width=controls.select_width(visit))
        for name in ("against", "sides"):
            controls.setting(visit, name, label_visibility="collapsed")
        st.space("stretch")
        controls.button(visit, "Another start", start_again, icon=":material/casino:")
    items, types, copies = (settings[f"most-{name}"] for name in ("items", "types", "copies"))
    shape = Shape(items, types, settings.rounds, settings.sides == 2, copies, settings.periods)
    with toolbar, st.popover("Settings", icon=":material/tune:"), st.container(key="lab-settings"):
        with st.container(key="lab-numbers"):
            for name in ("most-items", "most-types", "most-copies", "rounds", "periods", "tries", "seed"):
                controls.setting(visit, name)
        controls.setting(visit, "box", label_visibility="collapsed")
        # This can refuse the numbers, so it comes after the controls that mend them.
        search = Search(settings.target, shape, settings.against, settings.seed, settings.tries, settings.box)
        search.most_calls, search.most_steps = _MOST_CALLS, _MOST_STEPS
        elements.text("The same search as a command, which takes larger numbers too:", kind="soft")
        st.code(recipes.search_command(search), language=None, wrap_lines=True)
    return search


def _record(visit: Visit, search: Search, record: Found, key: str) -> None:
    """Draw the record holder, as a graph if it is small, and say where it loses most."""
    if len(record.instance.edges) <= figures.MAX_GRAPH_EDGES:
        elements.chart(visit, figures.record_graph(search, record), reserve=395, key=key)
    else:
        _as_table(record)
    elements.caption(commentary.largest_loss(search.against, record))
    legend = "p is the chance of a sale and w its reward. A rate is arrivals in a run."
    elements.text(f"{legend} {figures.caption_of(search, record)}", kind="soft")


def _as_table(record: Found) -> None:
    """Draw the record holder with a row for each buyer type and a column for each item."""

    def heading(vertex: Any, notes: list[str]) -> str:
        return elements.tag("span", vertex.id, elements.tag("small", ", ".join(notes)))

    items, (type_notes, item_notes) = record.instance.offline, graph.notes(record.instance)
    cells = {
        (u, v): elements.tag("span", f"w {in_full(w)}", elements.tag("small", f"p {in_full(p)}"))
        for u, v, p, w in record.instance.edges
    }
    types = zip(record.instance.online, type_notes, strict=True)
    rows = ([heading(v, notes), *(cells.get((u.id, v.id), "–") for u in items)] for v, notes in types)
    elements.table(["Buyer type", *map(heading, items, item_notes)], rows)


def _open(visit: Visit, search: Search, record: Found, page: str) -> None:
    """Go to another page with the record holder and the search's policy."""
    visit.open(record.instance, generated=True)
    visit.settings.policy, visit.settings.run = search.about.name, 0
    has_rival = search.against == "optimal" and search.about.name != "optimal"
    visit.settings.versus = "optimal" if has_rival else ""
    shown = (search.about.name, "optimal")
    visit.settings.policies = tuple(name for name in POLICIES if name in shown)
    address.go(visit, page)
