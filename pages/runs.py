"""Watch the frameworks side by side, over many runs."""

import streamlit as st

from osmt.features.runs.page import view
from osmt.shell import controls, frame, header

with frame.page("runs", view.choose_instance) as visit:
    with header.toolbar(visit, "runs"):
        st.space("stretch")
        view.instance_switch(visit)
        with st.popover("Policies"), st.container(gap="xsmall"):
            controls.all_policies(visit, "policies")
            for name in ("runs", "seed", "box", "population"):
                controls.setting(visit, name)
    view.draw(visit)
