"""The link from wherever the paper's ratio is shown to the gap in its proof, and the repair."""

import streamlit as st

from osmt.shell import address, places
from osmt.shell.visit import Visit


def link_to_gap(visit: Visit) -> None:
    """Draw the link, which keeps the visitor's instance."""
    query = address.query_of(visit, "theory") | {"view": "proofs", "proof": "attn3"}
    label = "The gap in the proof of the paper's ratio, and a repair →"
    st.page_link(places.script_of("theory"), label=label, query_params=query)
