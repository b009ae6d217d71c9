"""Text, tables and charts. All text goes out escaped, never as Markdown, since it may hold users' names."""

import re
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, Literal

import streamlit as st

from osmt import formats
from osmt.evaluation.catalogue import POLICIES, policy_colour
from osmt.model.instance import Instance
from osmt.shell import components
from osmt.shell.visit import Visit
from osmt.support.wording import unbroken

if TYPE_CHECKING:  # the first page has no chart, and starts sooner without Plotly
    from osmt.figures.theme import Chart


class Markup(str):
    """HTML that this module has built, and that must not be escaped again."""


def tag(name: str, *content: str, kind: str = "") -> Markup:
    """Build an HTML element of class `kind`, escaping any content that is not `Markup`."""
    inner = "".join(part if isinstance(part, Markup) else escape(part) for part in content)
    return Markup(f'<{name} class="{kind}">{inner}</{name}>')


def policy_name(policy: str) -> Markup:
    """Build a policy's label, with a dot in its colour."""
    dot = f'<span class="dot" style="background:{policy_colour(policy)}"></span>'
    return tag("b", Markup(dot), POLICIES[policy].label, kind="policy")


def heading(title: str) -> None:
    """Draw the page's one h1. As the first thing in the toolbar's row, it costs no height."""
    st.html(tag("h1", title, kind="osmt-heading"), width="content")


def text(*content: str, kind: str = "") -> None:
    """Draw a paragraph."""
    st.html(tag("p", *content, kind=f"osmt-text {kind}"))


def caption(sentences: str) -> None:
    """Draw the sentences that say what to see in a picture."""
    text(unbroken(sentences), kind="caption")


def note(message: str, kind: Literal["info", "warning", "error"] = "info") -> None:
    """Draw a message in a coloured box."""
    role = "status" if kind == "info" else "alert"
    st.html(f'<p class="osmt-note {kind}" role="{role}">{escape(message)}</p>')


def folded(summary: str, paragraphs: Sequence[str]) -> None:
    """Draw paragraphs that stay hidden until their summary is clicked."""
    inside = (tag("p", paragraph, kind="osmt-text soft") for paragraph in paragraphs)
    st.html(tag("details", tag("summary", summary), *inside, kind="osmt-folded"))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> None:
    """Draw a plain table of texts."""
    head = tag("thead", tag("tr", *(tag("th", label) for label in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    st.html(tag("div", tag("table", head, body), kind=f"osmt-table {kind}"))


def chart(visit: Visit, spec: "Chart", reserve: int = 250, key: str = "chart") -> None:
    """Draw a chart that fills the window's height, less `reserve` pixels for what is above and below."""
    with st.container(key=f"figure-{key}", gap=None):
        figure = spec.figure(visit.screen, chart_height(visit, reserve))
        st.plotly_chart(figure, config={"displayModeBar": False}, key=key, alt=spec.title)
        save_buttons(spec, key)


def chart_height(visit: Visit, reserve: int) -> int:
    """Return the height of a chart, in pixels, that leaves `reserve` of the window free."""
    return 400 if visit.screen.narrow else min(max(visit.screen.height - reserve, 270), 640)


def save_buttons(spec: "Chart", key: str) -> None:
    """Draw the buttons that save a chart as a picture."""
    from osmt.figures import paper

    picture = {"title": spec.title, "figure": paper.as_json(spec)}
    components.mount(f"save-{key}", "shell/web/save_chart.js", picture)


def load_plotly() -> None:
    """Make Streamlit load Plotly, with a hidden chart, for a script that draws with it."""
    st.container(key="plotly-loader").plotly_chart({"data": [{"type": "scatter"}]})


def mistake(visit: Visit, subject: str) -> None:
    """Warn, if it is so, that the instance lacks the latest edit. `subject` starts the sentence."""
    if visit.mistake:
        note(f"{subject} the instance as it was before an edit with a mistake. {visit.mistake}", "warning")


def instance_file(instance: Instance, label: str) -> None:
    """Draw a button that downloads an instance as JSON."""
    name = f"{file_name(instance.name)}.json"
    download(label, lambda: formats.write(instance, ".json"), name, "application/json")


def download(label: str, make: Callable[[], bytes | str], name: str, mime: str = "text/csv") -> None:
    """Draw a download button. The file is made only when asked for, and asking does not rerun the page."""
    st.download_button(label, make, name, mime, on_click="ignore", icon=":material/download:")


def python(script: str, name: str) -> Any:
    """Draw the button that shows a script, and return the row for any file that the script needs."""
    with st.popover("Show as Python", icon=":material/code:"), st.container(key="python", gap="xsmall"):
        st.code(script, wrap_lines=True)
        with (files := st.container(horizontal=True)):
            download("Script", lambda: script, f"{file_name(name).replace('-', '_')}.py", "text/x-python")
    return files


def file_name(title: str) -> str:
    """Turn a title into a short name that is safe for a file."""
    return "-".join(re.findall(r"\w+", title.lower()))[:60] or "instance"
