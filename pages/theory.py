"""The guarantees, for any α and R, and what limits them."""

import streamlit as st

from osmt.features.theory.page.guarantees import VIEWS
from osmt.shell import frame, header, places

with frame.page("theory") as visit:
    with (toolbar := header.toolbar(visit, "theory")):
        st.space("stretch")
    VIEWS[places.tab_at("theory", visit.settings).view](visit, toolbar)
