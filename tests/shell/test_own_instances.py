"""A visitor's own instances stay in their browser until they delete them."""

import json
import os
import re
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect

import osmt
from osmt.features.editor.editing import Editing
from osmt.formats import link, read, write
from osmt.shell import address, own_page
from scripts import driving
from tests.features.editor.test_editor import cell, in_use

TRAP = osmt.sample("greedy-trap")
EXAM = replace(TRAP, name="Exam")


def own(visit):
    """Oldest first."""
    return [visit.own.entries[id].instance for id in reversed(visit.own.titles())]


def pick_stored(tab, name):
    """The server must first ask the browser for it, and the page looks idle in between."""
    tab.pick("Instance", f"Yours: {name}")
    tab.page.wait_for_url(re.compile("data="))
    return tab.instance


def test_editing_a_sample_makes_one_instance_even_across_the_samples_own_value():
    visit = address.visit_from({"data": link.encode(EXAM)})
    visit.choose("greedy-trap")
    for rounds in (9, 10, 11, 10, 9):
        visit.edit(replace(TRAP, rounds=rounds))
    assert own(visit) == [EXAM, replace(TRAP, rounds=9)]
    visit.choose(EXAM.digest)
    visit.edit(replace(EXAM, rounds=3))
    assert own(visit) == [replace(EXAM, rounds=3), replace(TRAP, rounds=9)]


def test_nothing_pushes_an_instance_out():
    visit = address.visit_from({"data": link.encode(EXAM)})
    for step in range(20):
        visit.open(osmt.generate("uniform", seed=step), generated=True)
        visit.open(TRAP)
        visit.edit(replace(TRAP, rounds=20 + step))
        Editing(visit.draft, earlier=TRAP).restore(visit)
    assert own(visit) == [EXAM, *(replace(TRAP, rounds=20 + step) for step in range(20))]
    assert len(set(visit.own.titles().values())) == 21


def test_a_drag_through_another_of_the_visitors_instances_leaves_that_one():
    visit = address.visit_from({"data": link.encode(replace(TRAP, rounds=4))})
    visit.choose("greedy-trap")
    for rounds in (3, 4, 5):
        visit.edit(replace(TRAP, rounds=rounds))
    assert own(visit) == [replace(TRAP, rounds=4), replace(TRAP, rounds=5)]


def stored(tab):
    """Each instance in the browser, by its name and its first reward."""
    in_use(tab)
    records = tab.page.evaluate("Object.entries(localStorage)")
    found = [link.decode(json.loads(text)["data"]) for key, text in records if "osmt-instances/" in key]
    return sorted((instance.name, instance.edges[0].w) for instance in found)


def test_undo_across_two_links_loses_neither_instance(tab):
    for name, reward in (("Exam", "66"), ("Quiz", "77")):
        cell(tab.open(f"instance?policies=&data={link.encode(replace(TRAP, name=name))}"), 0, "w").fill(
            reward
        )
        in_use(tab)
    for _ in range(2):
        tab.press("Undo")
    assert stored(tab) == [("Exam", 66), ("Quiz", TRAP.edges[0].w)]


def test_undo_and_redo_across_an_import_lose_neither_instance(tab):
    page, reward = tab.open(f"instance?policies=&data={link.encode(EXAM)}"), TRAP.edges[0].w
    cell(page, 0, "w").fill("66")
    in_use(tab)
    tab.press("Import")
    quiz = {"name": "quiz.json", "mimeType": "", "buffer": write(replace(TRAP, name="Quiz"), ".json")}
    page.locator("input[type=file]").set_input_files(quiz)
    expect(page.get_by_role("combobox", name="Instance", exact=True)).to_have_value("Yours: Quiz")
    tab.settle()
    cell(page, 0, "w").fill("77")
    assert stored(tab) == [("Exam", 66), ("Quiz", 77)]
    tab.reload()
    for exam in (66, 66, reward):
        tab.press("Undo")
        assert stored(tab) == [("Exam", exam), ("Quiz", reward)]
    for redone in (reward, reward, 77):
        tab.press("Redo")
        assert stored(tab) == [("Exam", 66), ("Quiz", redone)]


def test_the_servers_instance_can_be_chosen_again_but_is_not_stored(monkeypatch):
    monkeypatch.setattr(address, "_opening", EXAM)
    visit = address.visit_from(address.query_of(address.visit_from({}), "lp"))
    key = visit.instance_key
    visit.choose("shop")
    visit.choose(key)
    assert (visit.instance, visit.own.changes) == (EXAM, {})


def test_a_report_that_crosses_an_edit_does_not_undo_it():
    visit = address.visit_from({"data": link.encode(EXAM)})
    index = [
        {"id": id, "name": "Exam", "size": "", "made": 1, "lasts": True} for id in (EXAM.digest, "other")
    ]
    visit.edit(edited := replace(EXAM, rounds=3))
    own_page.take_report(visit, {"visit": visit.own.visit_name, "applied": 1, "index": index})
    assert visit.own.entries.keys() == {edited.digest, "other"}


def test_an_instance_that_is_missing_or_damaged_gives_a_message():
    for data, words in ((None, "neither in this browser"), ("abc", "damaged")):
        visit = address.visit_from({"kept": "0123"})
        own_page.open_fetched(visit, {"id": "0123", "data": data})
        assert (visit.instance, visit.wanted) == (osmt.sample("shop"), "")
        assert words in visit.messages[0]


def test_what_version_1_stored_opens_whole(tab):
    frozen = json.loads(Path(__file__).with_name("frozen_storage_1.json").read_text(encoding="utf-8"))
    instance = osmt.load(driving.ROOT / "tests" / "formats" / "frozen" / "version-2.json")
    tab.page.add_init_script(f"Object.assign(localStorage, {json.dumps(frozen)})")
    tab.open("lp")
    assert pick_stored(tab, instance.name) == instance


def test_two_tabs_keep_each_others_work_and_see_a_deletion(tab, new_tab):
    other = new_tab()
    for each, reward in ((tab, "77"), (other, "88")):
        cell(each.open("instance?policies="), 0, "w").fill(reward)
        in_use(each)
    tab.press("Yours")
    boxes = tab.page.locator(".own").get_by_role("checkbox")
    expect(boxes).to_have_count(2)
    boxes.last.check()
    tab.press("Delete 1 instance")
    expect(boxes).to_have_count(1)
    assert tab.instance == osmt.sample("shop")
    tab.open("lp")
    assert pick_stored(tab, "Corner shop") == other.instance


def test_a_blocked_storage_is_said_and_the_work_lasts_as_long_as_the_page(tab):
    tab.page.add_init_script(
        'Object.defineProperty(window, "localStorage", { get() { throw new Error(); } })'
    )
    page = tab.open(f"lp?data={link.encode(EXAM)}")
    expect(page.get_by_role("alert")).to_contain_text("full or blocked")
    tab.pick("Instance", "Corner shop")
    tab.choose("The instance")
    tab.pick("Instance", "Yours: Exam")
    expect(page.locator(".status")).to_contain_text("cannot keep it")
    assert tab.instance == EXAM


def test_instances_outlast_a_restart_even_one_too_large_for_an_address(new_tab):
    large, environment = osmt.generate("uniform", items=60, types=60), os.environ | {"OSMT_COMPILE": "never"}
    with driving.serving(env=environment) as first:
        tab = new_tab(first)
        tab.open(f"lp?data={link.encode(EXAM)}")
        tab.upload("large.json", write(large, ".json"))
        expect(tab.page.locator(".status")).to_contain_text("60 items")
        tab.settle()
        cell(tab.page, 0, "p").fill("7")
        tab.page.wait_for_url(re.compile("draft=invalid"))
        url = tab.page.url
        assert "kept=" in url
        tab.page.goto("about:blank")
    with driving.serving(port=first.port, env=environment):
        page = tab.open(url)
        expect(cell(page, 0, "p")).to_have_value("7")  # the draft too, with its mistake
        cell(page, 0, "p").fill(str(large.edges[0].p))
        expect(page.locator(".status")).to_contain_text("60 items")
        tab.settle()
        tab.press("Download")
        assert read(tab.download("JSON"), "large.json") == large
        page.keyboard.press("Escape")
        assert pick_stored(tab, "Exam") == EXAM
        page.close()
