"""Watch one run, decision by decision."""

import json

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.features.player import staging
from osmt.features.player.export import standalone_html
from osmt.features.player.page import player
from osmt.shell import controls, elements, frame, header
from osmt.support import limits

with frame.page("step") as visit:
    settings, labels = visit.settings, {name: policy.label for name, policy in POLICIES.items()}
    rivals = {"": "By itself" if settings.versus else "Side by side with…"}
    rivals |= {name: f"beside {label}" for name, label in labels.items()}

    def another_run() -> None:
        visit.settings.run = (visit.settings.run + 1) % limits.MAX_RUNS

    with header.toolbar(visit, "step"):
        for name, options in (("policy", labels), ("versus", rivals)):
            controls.setting(
                visit, name, options=options, label_visibility="collapsed", width=controls.select_width(visit)
            )
        st.space("stretch")
        controls.button(visit, "Another run", another_run, key="another-run", icon=":material/casino:")
        with st.popover(f"Seed {settings.seed} · run {settings.run}", key="which-run"):
            for name in ("seed", "run", "box", "population", "words"):
                controls.setting(visit, name)
        export = st.container(key="offline-copy", width="content").empty()

    policies, left_out = staging.choose_policies(visit.instance, settings)
    with st.container(key="left-out"):
        if left_out:
            elements.note(left_out)
    board = staging.board_json(visit.instance, settings, policies)
    with export:
        name = f"{elements.file_name(visit.instance.name)}-{'-'.join(policies)}"
        name += f"-seed-{settings.seed}-run-{settings.run}.html"
        elements.download("Offline copy", lambda: standalone_html(json.loads(board)), name, "text/html")
    player.mount(visit, policies, board)
