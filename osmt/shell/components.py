"""Scripts on a page, and the one channel through which they ask the server. web/channel.js is its other end.

A request has a topic and an id, and a newer one on its topic replaces it. The browser sends it until it is
heard. It travels in the component's own state, since `streamlit run` has none of osmt's routes.
"""

import json
import re
import secrets
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import streamlit as st

from osmt.shell import web
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError

Handlers = Mapping[str, Callable[[Any], Any]]  # from a topic to what answers the body of its request


@dataclass
class _Channel:
    """What the server remembers of one component between runs."""

    name: str = field(default_factory=lambda: secrets.token_hex(8))  # so that no other session is obeyed
    about: Callable[[], object] = str
    acts: Handlers = field(default_factory=dict)
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)  # the last on each topic


def mount(
    key: str,
    script: str,
    data: Any,
    *,
    about: Callable[[], object] = str,
    acts: Handlers | None = None,
    questions: Handlers | None = None,
) -> None:
    """Run the script's view. It starts afresh when what it is `about` changes, and else gets new `data`.

    `acts` change the visit. Each is done once, before the next run draws anything, unless its view is out of
    date. `questions` are answered here, in their order, and a generator's answers are sent as they come.
    """
    channel = _channels().setdefault(key, _Channel())
    channel.about, channel.acts = about, acts or {}
    _draw(
        script,
        {"channel": channel.name, "about": str(about()), "data": data},
        key=key,
        on_requests_change=str,
    )
    if not (acts or questions):
        return
    post, asked = st.container(key=f"answers-{key}"), _requests(key, channel)
    slots = {topic: post.empty() for topic in asked}

    def send(topic: str, answer: dict[str, Any], part: int = 0) -> None:
        with slots[topic]:
            _send(channel, topic, answer | {"part": part})

    unanswered = [
        topic for topic in questions or {} if topic in asked and _is_new(channel, topic, asked[topic])
    ]
    for topic in asked:
        if topic in unanswered:
            send(topic, {"id": asked[topic]["id"]})
        elif not _is_new(channel, topic, asked[topic]):
            send(topic, channel.answers[topic])
    for topic in unanswered:
        for part, answer in enumerate(_answers(channel, topic, (questions or {})[topic], asked[topic]), 1):
            send(topic, answer, part)


def act_on_requests() -> None:
    """Do each act that a component has asked for since the last run."""
    for key, channel in list(_channels().items()):
        for topic, request in _requests(key, channel).items():
            if topic in channel.acts and _is_new(channel, topic, request):
                list(_answers(channel, topic, channel.acts[topic], request))


def acknowledge_acts() -> None:
    """Tell the browser that its acts were heard, before the page's work. Their answers come with the view.

    Otherwise it would send them again, and each time the server would abandon that work and start over.
    """
    with st.container(key="answers-heard"):
        for key, channel in _channels().items():
            for topic, request in _requests(key, channel).items():
                if topic in channel.acts:
                    _send(channel, topic, {"id": request["id"]})


def settings_of(visit: Visit) -> Handlers:
    """Return the act behind a script's `server.set`."""
    return {
        "set": lambda texts: visit.settings.adopt({name: str(text) for name, text in dict(texts).items()})
    }


def _answers(
    channel: _Channel, topic: str, handler: Callable[[Any], Any], request: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    """Run a request's handler, and yield its partial answers and then the last, which is remembered."""
    last: dict[str, Any] = {"id": request["id"], "done": True}
    try:
        found = handler(request.get("body"))
        if isinstance(found, Iterator):
            yield from ({"id": request["id"], "partial": value} for value in found)
        else:
            last["value"] = found
    except InstanceError as error:
        last["error"] = str(error)
    channel.answers[topic] = last
    yield last


def _send(channel: _Channel, topic: str, answer: dict[str, Any]) -> None:
    """Draw the hidden element that hands an answer to the browser's end of a channel."""
    _draw("shell/web/answer.js", answer | {"channel": channel.name, "topic": topic})


def _is_new(channel: _Channel, topic: str, request: dict[str, Any]) -> bool:
    """Whether a request has yet to be answered."""
    return channel.answers.get(topic, {}).get("id") != request["id"]


def _requests(key: str, channel: _Channel) -> dict[str, dict[str, Any]]:
    """Return a component's open requests by topic, or none if they come from a view that is out of date."""
    sent = json.loads((st.session_state.get(key) or {}).get("requests") or "{}")
    is_current = sent and (sent["channel"], sent["about"]) == (channel.name, str(channel.about()))
    return sent["topics"] if is_current else {}


def _channels() -> dict[str, _Channel]:
    return st.session_state.setdefault("channels", {})


def _draw(script: str, data: Any, **arguments: Any) -> None:
    """Draw a script's component with this data."""
    # Given anything but bytes, Streamlit would import pandas to search the data for tables.
    _component(script)(data=json.dumps(data, separators=(",", ":")).encode(), **arguments)


@cache
def _component(script: str) -> Callable[..., Any]:
    """Register a script with Streamlit, once, and return the function that draws it."""
    js, css = web.linked(script)
    # Plotly puts its styles in the document, from where they would not reach into a shadow root.
    isolated = bool(css)
    return st.components.v2.component(
        re.sub(r"\W", "_", f"osmt/{script}"), js=js, css=css or None, isolate_styles=isolated
    )
