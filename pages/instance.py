"""Build or import an instance, change its numbers, and see what they do."""

import streamlit as st

from osmt.features.editor.page import editor, files, randomizer, results
from osmt.model.instance import BuyerType, Instance, Item
from osmt.shell import controls, elements, frame

editor.absorb_edits(frame.current_visit())
with frame.page("instance") as visit:
    with controls.row("toolbar"):
        elements.heading("What if?")
        elements.text(visit.instance.description or visit.instance.name, kind="description")
        blank = Instance([Item("item 1")], [BuyerType("buyer 1")], [], rounds=1)
        st.button("Start from blank", on_click=visit.open, args=(blank,), icon=":material/draft:")
        importing = st.button("Import", icon=":material/upload:")
        with st.popover("Download", icon=":material/download:"):
            files.downloads(visit.instance)
        randomizer.offer(visit)
    editor.mount(visit)
    if importing:
        files.import_dialog(visit)
    results.answer(visit)
