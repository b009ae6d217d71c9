"""Build or import an instance, change its numbers, and see what they do."""

import streamlit as st

from osmt.features.editor.page import editor, files, randomizer
from osmt.model.instance import BuyerType, Instance, Item
from osmt.shell import controls, elements, frame, header, own_page

_BLANK = Instance([Item("item 1")], [BuyerType("buyer 1")], [], rounds=1)

with frame.page("instance") as visit:
    with header.toolbar(visit, "instance"):
        elements.text(visit.instance.description or visit.instance.name, kind="description")
        controls.button(visit, "Blank", lambda: visit.open(_BLANK, generated=True), icon=":material/draft:")
        st.button("Import", icon=":material/upload:", on_click=files.open_import)
        with st.popover("Download", icon=":material/download:"):
            files.downloads(visit)
        randomizer.draw_button(visit)
        own_page.draw_list(visit)
    files.draw_import(visit)
    if visit.wanted:  # the editor would put its draft aside for the instance that stands in
        elements.text("Opening your instance…")
    else:
        editor.mount(visit)
