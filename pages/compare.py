"""Compare policies with each other and with their theorems."""

import streamlit as st

from osmt.simulation.catalogue import POLICIES
from osmt.ui import controls, elements, shell
from osmt.ui.settings import MAX_RUNS
from osmt.ui.views import comparison
from osmt.ui.views.comparison_job import Comparison

_FOLDED_AWAY = ("exact", "runs", "seed", "box", "limit")

with shell.page("compare") as visit:
    settings = visit.settings
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("Compare")
        view = controls.view(visit, "compare", {name: title for name, (title, _) in comparison.VIEWS.items()})
        st.space("stretch")
        with st.popover("Settings", icon=":material/tune:"):
            # A closed popover's widgets open on the latest run's message, so each must hold their values.
            st.session_state.update({name: vars(settings)[name] for name in _FOLDED_AWAY})
            methods = {True: "Exact where quick", False: "Always simulated"}
            controls.choice("Values", methods, labelled=True, **controls.bound(visit, "exact"))
            st.number_input(
                "Runs", 2, MAX_RUNS, None, 1000, placeholder="Automatic", **controls.bound(visit, "runs")
            )
            controls.seed(visit)
            controls.black_box(visit)
            horizons = {False: "For this n", True: "In the limit"}
            controls.choice("Theory", horizons, labelled=True, **controls.bound(visit, "limit"))

    def choose(names: list[str]) -> None:
        settings.policies = tuple(name for name in POLICIES if name in names)

    with controls.row("choices"):
        st.pills(
            "Policies",
            list(POLICIES),
            selection_mode="multi",
            wrap=True,
            format_func=lambda name: POLICIES[name].label,
            label_visibility="collapsed",
            **controls.showing("policies", list(settings.policies), choose),
        )

    if settings.policies:
        comparison.VIEWS[view][1](Comparison(visit, toolbar))
    else:
        elements.note("Choose at least one policy above.")
