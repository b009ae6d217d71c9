"""The row at the top of every page: where to go, which instance, a share link and the glossary."""

from urllib.parse import urlencode, urlsplit

import streamlit as st

from osmt.features.editor.page import files
from osmt.formats.samples import name_of_sample, sample, sample_names
from osmt.shell import address, components, controls, elements
from osmt.shell.glossary import GLOSSARY
from osmt.shell.visit import Visit
from osmt.support.wording import shortened

PAGES = {
    "home": "osmt",
    "learn": "Start here",
    "play": "Play",
    "instance": "Instance",
    "lp": "LP",
    "step": "Step through",
    "compare": "Compare",
    "lab": "Lab",
    "black_box": "Black box",
    "theory": "Theory",
}
_OWN = "own instance"


def script_of(page: str) -> str:
    return "app.py" if page == "home" else f"pages/{page}.py"


def draw(visit: Visit, page: str, query: dict[str, str]) -> None:
    with controls.row("header"):
        with st.container(horizontal=True, gap=None, key="navigation"):
            for name, title in PAGES.items():
                with st.container(key=f"{'here' if name == page else 'to'}-{name}", width="content"):
                    st.page_link(script_of(name), label=title, query_params=query)
        _instance_picker(visit)
        with st.popover("Share", type="tertiary"):
            _share(visit, page)
        with st.popover("Glossary", type="tertiary"):
            elements.table(("Term", "Symbol", "Meaning"), GLOSSARY, kind="glossary")


def _instance_picker(visit: Visit) -> None:
    instances = {_OWN: visit.own} if visit.own else {}
    titles = dict.fromkeys(instances, "Your instance")
    for place, old in enumerate(visit.earlier, 1):
        instances[old.digest], titles[old.digest] = old, f"Earlier {place}: {shortened(old.name)}"
    titles |= {name: sample(name).name for name in sample_names()}

    def in_use() -> str:
        return name_of_sample(visit.instance) or _OWN

    # A first edit turns a sample into the visitor's own, and a quick second edit arrives with the menu's
    # old value. So the two states have a menu each, and one that is out of date is not listened to.
    current = in_use()
    key = "own-picker" if current == _OWN else "picker"

    def pick(name: str) -> None:
        if current == in_use() != name:
            visit.open(instances.get(name) or sample(name))

    controls.select(
        "Instance",
        titles,
        label_visibility="collapsed",
        width=max(controls.select_width(visit), 190),
        **controls.showing(key, current, pick),
    )


def _share(visit: Visit, page: str) -> None:
    query = address.shareable_query(visit)
    if query is None:
        elements.text("This instance is too large for a link. Send its file instead.")
        files.download_json(visit.instance, "Instance file")
        return
    query |= visit.page_keys.get(page, {})
    server = urlsplit(st.context.url or "")
    path = server.path.rstrip("/").removesuffix(f"/{page}") + ("/" if page == "home" else f"/{page}")
    elements.text("This link restores the instance, the page and the settings.")
    link = server._replace(path=path, query=urlencode(query, safe=",")).geturl()
    components.mount("share-link", "shell/web/share_link.js", link)
    elements.text(
        "To open it on another computer's osmt, change the server's name at its start.", kind="soft"
    )
