"""The guarantees, for any α and R, and what limits them."""

import streamlit as st

from osmt.features.theory.page import guarantees, proof_view
from osmt.shell import frame, header, places

VIEWS = guarantees.VIEWS | {"proofs": proof_view.draw}

with frame.page("theory") as visit:
    with (toolbar := header.toolbar(visit, "theory")):
        st.space("stretch")
    VIEWS[places.tab_at("theory", visit.settings).view](visit, toolbar)
