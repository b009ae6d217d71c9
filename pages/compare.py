"""Compare policies with each other and with their theorems."""

import streamlit as st

from osmt.features.compare.page import layout
from osmt.features.compare.page.job import PageComparison
from osmt.features.compare.views import VIEWS
from osmt.features.edges.page import view as inspector
from osmt.shell import controls, elements, frame, header

titles = [(name, view.title) for name, view in VIEWS.items()]
titles.insert(2, ("edges", "Every edge"))

with frame.page("compare") as visit:
    with (toolbar := header.toolbar(visit, "compare")):
        st.space("stretch")
        with st.popover("Settings", icon=":material/tune:"), st.container(gap="xsmall"):
            for name in ("exact", "runs", "seed", "box", "limit", "yardstick", "population"):
                controls.setting(visit, name)
    with controls.row("choices"):
        view = controls.view(visit, dict(titles))
        st.space("stretch")
        if view == "edges":
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
                inspector.pair_menus(visit)
        else:
            controls.policies(visit, "policies")
    if view == "edges":
        inspector.draw(visit, toolbar)
    elif visit.settings.policies:
        layout.draw(PageComparison(visit, toolbar), VIEWS[view])
    else:
        elements.note("Choose at least one policy above.")
