"""Watch one run, decision by decision."""

import json

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.player.export import standalone_html
from osmt.features.player.page import player
from osmt.shell import controls, elements, frame
from osmt.support import limits
from osmt.support.errors import InstanceError

_WORDS = {"plain": "Plain", "lp": "With the LP", "box": "With the box", "all": "All"}

with frame.page("step") as visit:
    player.follow_run(visit)
    settings, width = visit.settings, controls.select_width(visit)
    labels = controls.policy_labels()
    rivals = {"": "Side by side with…"} | {name: f"beside {label}" for name, label in labels.items()}
    if settings.versus:
        rivals[""] = "By itself"

    def another_run() -> None:
        settings.run = (settings.run + 1) % limits.MAX_RUNS

    with controls.row("toolbar"):
        elements.heading("Step through")
        for name, label, options in (("policy", "Policy", labels), ("versus", "Second policy", rivals)):
            controls.select(
                label, options, label_visibility="collapsed", width=width, **controls.bound(visit, name)
            )
        st.space("stretch")
        st.button("Another run", "another-run", icon=":material/casino:", on_click=another_run)
        with st.popover(f"Seed {settings.seed} · run {settings.run}", key="which-run"):
            controls.seed(visit)
            st.number_input("Run number", 0, limits.MAX_RUNS - 1, **controls.bound_out_of_sight(visit, "run"))
            controls.black_box(visit)
            controls.choice("Terms and formulas", _WORDS, labelled=True, **controls.bound(visit, "words"))
        export = st.container(key="offline-copy", width="content").empty()

    obstacles = {
        name: POLICIES[name].obstacle(visit.instance) for name in (settings.policy, settings.versus) if name
    }
    policies = tuple(name for name in (settings.policy, settings.versus) if name and not obstacles[name])
    left_out = " ".join(
        f"{labels[name]} cannot play here: it {why}." for name, why in obstacles.items() if why
    )
    if not policies:
        raise InstanceError(f"{left_out} Choose another policy above.")
    with st.container(key="left-out"):
        if left_out:
            elements.note(left_out)
    board = player.board_json(
        visit.instance, policies, settings.box, settings.seed, settings.run, settings.words
    )
    with export:
        name = f"{elements.file_name(visit.instance.name)}-{'-'.join(policies)}.html"
        elements.download("Offline copy", lambda: standalone_html(json.loads(board)), name, "text/html")
    player.mount(board, settings)
