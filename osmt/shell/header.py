"""The rows at the top of a page: the links, the instance, Share and the glossary; then the page's tabs."""

from typing import Any
from urllib.parse import urlencode, urlsplit

import streamlit as st

from osmt.formats.samples import sample, sample_names
from osmt.shell import address, components, controls, elements, places
from osmt.shell.glossary import GLOSSARY
from osmt.shell.visit import Visit
from osmt.support.wording import shortened


def draw(visit: Visit, page: str) -> None:
    query = address.query_of(visit, "home")
    with controls.row("header"):
        with st.container(horizontal=True, gap=None, key="navigation"):
            st.html(elements.tag("b", "osmt", kind="brand"), width="content")
            for title, (first, *_) in places.LINKS.items():
                is_here = title == places.PAGES[page]
                with st.container(key=f"{'here' if is_here else 'to'}-{first.page}", width="content"):
                    st.page_link(places.script_of(first.page), label=title, query_params=query)
        with st.container(key="instance-menu", width="content"):
            if places.tab_at(page, visit.settings).uses_instance(visit.settings):
                _instance_menu(visit)
        with st.popover("Share", type="tertiary"):
            _share(visit, page)
        with st.popover("Glossary", type="tertiary"):
            elements.table(("Term", "Symbol", "Meaning"), GLOSSARY, kind="glossary")


def toolbar(visit: Visit, page: str) -> Any:
    """The page's title and its tabs, in a row that the page goes on to fill."""
    link = places.PAGES[page]
    tabs = {tab.title: tab for tab in places.LINKS[link]}

    def open_tab(title: str) -> None:
        visit.settings.view = tabs[title].view
        if tabs[title].page != page:
            address.go(visit, tabs[title].page)

    with (row := controls.row("toolbar")):
        elements.heading(link)
        if len(tabs) > 1:
            here = places.tab_at(page, visit.settings).title
            controls.choice(
                link, {title: title for title in tabs}, **controls.bind(f"tabs-{page}", here, open_tab)
            )
    return row


def _instance_menu(visit: Visit) -> None:
    # The visitor's own go by their drafts, so that the menu stays as it is while they edit.
    entries = {
        draft: (f"Earlier {place}: {shortened(own.name)}" if place else "Your instance", own)
        for place, (draft, own) in enumerate(reversed(visit.own.items()))
    }
    if visit.generated:
        entries["generated"] = (shortened(visit.generated.name, 40), visit.generated)
    entries |= {name: (sample(name).name, sample(name)) for name in sample_names()}
    current = next(
        name for name, (_, instance) in entries.items() if instance.digest == visit.instance.digest
    )
    titles = {name: title for name, (title, _) in entries.items()}
    controls.select(
        "Instance",
        titles,
        label_visibility="collapsed",
        width=round(270 * visit.screen.scale),
        **controls.bind("instance", current, lambda name: visit.open(entries[name][1]), titles),
    )


def _share(visit: Visit, page: str) -> None:
    elements.mistake(visit, "This holds")
    query = address.shareable_query(visit, page)
    if query is None:
        elements.text("This instance is too large for a link. Send its file instead.")
        elements.instance_file(visit.instance, "Instance file")
        return
    server = urlsplit(st.context.url or "")
    path = server.path.rstrip("/").removesuffix(f"/{page}") + ("/" if page == "home" else f"/{page}")
    elements.text("This link restores the instance, the page and the settings.")
    link = server._replace(path=path, query=urlencode(query, safe=",")).geturl()
    components.mount("share-link", "shell/web/share_link.js", link, about=lambda: link)
    elements.text(
        "To open it on another computer's osmt, change the server's name at its start.", kind="soft"
    )
