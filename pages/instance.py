"""Build or import an instance, change its numbers, and see what they do."""

import streamlit as st

from osmt.model.instance import BuyerType, Instance, Item
from osmt.ui import controls, editor, elements, files, randomizer, shell, what_if

editor.absorb_edits(shell.current_visit())
with shell.page("instance") as visit:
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
    what_if.answer(visit)
