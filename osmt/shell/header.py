"""The rows at the top of a page: the links, the instance, Share and the glossary; then the page's tabs."""

from typing import Any
from urllib.parse import urlencode, urlsplit

import streamlit as st

from osmt.formats.samples import name_of_sample, sample, sample_names
from osmt.shell import address, components, controls, elements, places
from osmt.shell.glossary import GLOSSARY
from osmt.shell.visit import GENERATED, GIVEN, Visit
from osmt.support.wording import shortened


def draw(visit: Visit, page: str) -> None:
    """Draw the top row of a page: its links, the menu of instances, Share and the glossary."""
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
            _add_to_lecture(visit, page, query)
        with st.popover("Glossary", type="tertiary"):
            elements.table(("Term", "Symbol", "Meaning"), GLOSSARY, kind="glossary")


def toolbar(visit: Visit, page: str) -> Any:
    """Draw the page's title and tabs, and return their row for the page to go on filling."""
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
    """Draw the menu of instances: the visitor's own, the server's, the latest random one, and the samples."""
    titles = {id: f"Yours: {title}" for id, title in visit.own.titles().items()}
    for key, instance in ((GIVEN, visit.given), (GENERATED, visit.generated)):
        if instance and not name_of_sample(instance):
            titles[key] = _unlike_a_samples(shortened(instance.name, 40), key)
    titles |= {name: sample(name).name for name in sample_names()}
    current = visit.wanted if visit.wanted in titles else visit.instance_key
    if current not in titles:  # another tab has edited or deleted it
        titles = {current: f"In this tab: {shortened(visit.instance.name)}"} | titles
    # An id changes with every edit, so the options are the titles, and the menu stays as it is meanwhile.
    keys = {title: key for key, title in titles.items()}
    controls.select(
        "Instance",
        {title: title for title in keys},
        label_visibility="collapsed",
        width=round(270 * visit.screen.scale),
        **controls.bind("instance", titles[current], lambda title: visit.choose(keys[title]), list(keys)),
    )


def _unlike_a_samples(name: str, key: str) -> str:
    """Return the name, with its key added if a sample has the same."""
    is_taken = any(sample(other).name == name for other in sample_names())
    return f"{name} ({key})" if is_taken else name


def _share(visit: Visit, page: str) -> None:
    """Draw the link that restores this page, or the instance's file if it is too large for a link."""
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


def _add_to_lecture(visit: Visit, page: str, query: dict[str, str]) -> None:
    """Draw the button that keeps this view in the browser's lecture, and the link to that lecture."""

    def view_address(_: Any) -> str:
        return f"/{page}?{urlencode(address.whole_query(visit, page), safe=',')}"

    if page == "lecture":
        return
    with st.container(key="add-to-lecture", gap="xsmall"):
        if page != "home":
            obstacle = places.obstacle_to_lecture(page, visit.settings)
            script = "shell/web/add_to_lecture.js"
            components.mount("lecture-button", script, obstacle, questions={"address": view_address})
        st.page_link(places.script_of("lecture"), label="Open my lecture →", query_params=query)
