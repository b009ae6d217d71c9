"""The lab's second view: break a policy."""

from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.lab import commentary, recipes
from osmt.features.lab import search_charts as figures
from osmt.features.lab.page import work as lab_work
from osmt.features.lab.page.keys import Keys
from osmt.features.lab.sketches import Shape
from osmt.features.lab.worst import DEFAULT_EVALUATIONS, FEWEST_EVALUATIONS, Found, Search, Step
from osmt.formats import table_csv
from osmt.shell import address, controls, elements, header
from osmt.shell.settings import MAX_SEED
from osmt.shell.visit import Visit
from osmt.support.wording import number

# Within these, one evaluation is short enough for a shared server.
_MOST_ITEMS, _MOST_TYPES, _MOST_ROUNDS, _MOST_EVALUATIONS = 4, 4, 30, 3_000
_MOST_CALLS = 300_000


def draw(visit: Visit, toolbar: Any) -> None:
    search = _asked(visit, Keys(visit), toolbar)
    key = recipes.search_command(search)
    work = lab_work.shared(key, lambda: lab_work.Work(search.steps(), search.evaluations))
    lab_work.follow(work, lambda steps, status: _picture(visit, search, steps, status), "instances")
    with toolbar:
        name = f"worst-{elements.file_name(search.about.name)}"
        elements.download("CSV", lambda: steps_csv(search, work.results[:]), f"{name}.csv")
        elements.python("\n".join(("import osmt", "", *recipes.search_lines(search), "")), name)


def steps_csv(search: Search, steps: list[Step]) -> bytes:
    settings = {"policy": search.about.name, "against": search.against} | search.shape._asdict()
    settings |= {
        "black_box": search.box_choice if search.about.uses_box else "none",
        "seed": search.seed,
        "runs": 0,
    }
    rows = (
        (count, tried.ratio, record.ratio, tried.guarantee, tried.lp_value, *settings.values())
        for count, (tried, record) in enumerate(steps, 1)
    )
    return table_csv(("evaluation", "ratio", "record", "guarantee", "lp_value", *settings), rows)


def _asked(visit: Visit, keys: Keys, toolbar: Any) -> Search:
    """Draw the controls, and return what they ask for."""
    settings, labels = visit.settings, controls.policy_labels()

    def start_from(seed: int) -> None:
        settings.seed = seed % MAX_SEED

    with controls.row("choices"):
        look = {"label_visibility": "collapsed", "width": controls.select_width(visit)}
        policy = keys.select("target", "Policy", labels, "attn2", **look)
        against = keys.choice("against", "Yardstick", {"lp": "Against the LP", "optimal": "Against Optimal"})
        sides = keys.choice("sides", "Item timeouts", {"1": "No item timeouts", "2": "Item timeouts"})
        st.space("stretch")
        st.button("Another start", icon=":material/casino:", on_click=start_from, args=(settings.seed + 1,))
    with toolbar, st.popover("Settings", icon=":material/tune:"), st.container(key="lab-settings"):
        with st.container(key="lab-numbers"):
            items = keys.number("most-items", "Items, at most", 2, 1, _MOST_ITEMS)
            types = keys.number("most-types", "Types, at most", 3, 1, _MOST_TYPES)
            rounds = keys.number("rounds", "Rounds", 10, 1, _MOST_ROUNDS)
            evaluations = keys.number(
                "tries", "Instances to try", DEFAULT_EVALUATIONS, FEWEST_EVALUATIONS, _MOST_EVALUATIONS
            )
            controls.seed(visit)
        controls.black_box(visit, labelled=False)
        search = Search(
            policy,
            Shape(items, types, rounds, sides == "2"),
            against,
            settings.seed,
            evaluations,
            settings.box,
        )
        search.most_calls = _MOST_CALLS
        elements.text("The same search as a command, which takes larger numbers too:", kind="soft")
        st.code(recipes.search_command(search), language=None, wrap_lines=True)
    return search


def _picture(visit: Visit, search: Search, steps: list[Step], status: lab_work.Status) -> None:
    record = steps[-1].record
    held: dict[str, Any] = {"disabled": True, "help": "Stop the search first."} if status.running else {}
    falling, holder = st.columns([6, 5], gap="medium")
    with falling:
        elements.chart(visit, figures.descent(search, steps), reserve=245, key="descent")
        if not status.show_progress():
            elements.caption(commentary.search(search.about.name, search.against, record))
    with holder:
        with controls.row("lab-record"):
            elements.text("The record holder", kind="heading")
            st.space("stretch")
            if st.button("Edit it", icon=":material/edit:", **held):
                _open(visit, search, record, "instance")
            if st.button("Watch it", icon=":material/play_arrow:", type="primary", **held):
                _open(visit, search, record, "step")
        if len(record.instance.edges) <= figures.MAX_GRAPH_EDGES:
            elements.chart(visit, figures.record_graph(search, record), reserve=395, key="record")
        else:
            _as_table(record)
        elements.caption(commentary.largest_loss(search.against, record))
        key = "p is the chance of a sale and w its reward. A rate is arrivals in a run."
        elements.text(f"{key} {figures.caption_of(search, record)}", kind="soft")


def _as_table(record: Found) -> None:
    def heading(vertex: Any) -> str:
        name, *numbers = figures.about(vertex)
        return elements.tag("span", name, elements.tag("small", ", ".join(numbers)))

    items = record.instance.offline
    cells = {
        (u, v): elements.tag("span", f"w {number(w)}", elements.tag("small", f"p {number(p)}"))
        for u, v, p, w in record.instance.edges
    }
    rows = ([heading(v), *(cells.get((u.id, v.id), "–") for u in items)] for v in record.instance.online)
    elements.table(["Buyer type", *map(heading, items)], rows)


def _open(visit: Visit, search: Search, record: Found, page: str) -> None:
    visit.open(record.instance)
    visit.settings.policy, visit.settings.run = search.about.name, 0
    visit.settings.versus = "optimal" if search.against == "optimal" != search.about.name else ""
    shown = (search.about.name, "optimal")
    visit.settings.policies = tuple(name for name in POLICIES if name in shown)
    st.switch_page(header.script_of(page), query_params=address.query_of(visit))
