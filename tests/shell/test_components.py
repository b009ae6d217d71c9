"""The server's end of the channel. channel.test.js has the browser's."""

import json

from playwright.sync_api import expect

from osmt import InstanceError
from osmt.features.course import parts
from tests.pages import checked, opened, words


def payloads(app):
    return [json.loads(each.proto.bytes) for each in app.get("bidi_component")]


def test_an_act_is_acknowledged_before_the_work_that_it_causes(monkeypatch):
    """Or the browser would go on sending it, and work of more than a few seconds would never end."""
    app = opened("learn", lesson="frameworks", part="1")
    channel = app.session_state["channels"]["course"].name
    topics = {"set": {"id": 7, "body": {"part": 2}}}
    app.session_state["course"] = {
        "requests": json.dumps({"channel": channel, "about": "", "topics": topics})
    }

    def unfinished(part, deal):
        raise InstanceError("The work did not get as far as the view.")

    monkeypatch.setattr(parts, "content", unfinished)
    assert "did not get as far" in words(checked(app))
    assert {"id": 7, "channel": channel, "topic": "set"} in payloads(app)


def test_a_page_opens_again_though_a_run_ends_on_the_way(tab):
    """A run's end makes the browser forget old messages, just after a click has said that it has them."""
    line = tab.breakable_line()
    page = tab.open("instance")
    tab.go("Theory")
    with line.held():
        page.get_by_role("radio", name="With ceilings").click()
        line.wait_for_whole_answer()
        page.get_by_role("link", name="Build", exact=True).click()
    expect(page.get_by_role("button", name="Add a period")).to_be_visible()
