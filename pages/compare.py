"""Compare policies with each other and with their theorems."""

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.compare.page import views
from osmt.features.compare.page.job import Comparison
from osmt.shell import controls, elements, frame

with frame.page("compare") as visit:
    settings = visit.settings
    toolbar = controls.row("toolbar")
    with toolbar:
        elements.heading("Compare")
        view = controls.view(visit, "compare", {name: title for name, (title, _) in views.VIEWS.items()})
        st.space("stretch")
        with st.popover("Settings", icon=":material/tune:"):
            methods = {True: "Exact where quick", False: "Always simulated"}
            controls.choice("Values", methods, labelled=True, **controls.bound(visit, "exact"))
            controls.runs(visit, "Automatic")
            controls.seed(visit)
            controls.black_box(visit)
            horizons = {False: "For this n", True: "In the limit"}
            controls.choice("Theory", horizons, labelled=True, **controls.bound(visit, "limit"))

    def choose(names: list[str]) -> None:
        settings.policies = tuple(name for name in POLICIES if name in names)

    with controls.row("choices"):
        controls.several(
            "Policies",
            controls.policy_labels(),
            label_visibility="collapsed",
            **controls.showing("policies", list(settings.policies), choose),
        )

    if settings.policies:
        views.VIEWS[view][1](Comparison(visit, toolbar))
    else:
        elements.note("Choose at least one policy above.")
