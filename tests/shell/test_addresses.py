"""Page addresses are a promise: what is written out here must open in every later release."""

from dataclasses import replace
from urllib.parse import parse_qsl

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import osmt
from osmt.features.editor import draft
from osmt.formats.samples import sample_names
from osmt.shell import address
from osmt.shell.settings import KEYS
from scripts.driving import ROOT

RELEASED_SAMPLES = (
    "shop correlated-safety fractional-rates greedy-trap hard-instance southern-women "
    "starved-edge taxis two-sided"
)
EVERY_SETTING = (
    "v=1&policies=attn2,sequence-lp&policy=plain&versus=greedy&seed=7&run=3&predict=1&box=weighted&runs=500"
    "&exact=0&limit=1&view=sweeps&sweep=patience&lesson=greedy&part=2&sample=taxis"
    "&shape=own&heights=1,0.8,0.7,0.65,0.6&alpha=0.55&g=0.5,1&p=0.25,0.5&patience=3&step=sale&words=lp"
)


def test_a_version_1_address_opens_whole():
    query = dict(parse_qsl(EVERY_SETTING))
    visit = address.visit_from(query)
    assert (visit.messages, visit.instance) == ([], osmt.sample("taxis"))
    assert address.shareable_query(visit, "learn") | {"sweep": "patience"} == query
    assert set(RELEASED_SAMPLES.split()) <= set(sample_names())
    frozen = ROOT / "tests" / "formats" / "frozen"
    for v in "12":
        visit = address.visit_from({"v": v, "data": (frozen / f"version-{v}.link").read_text()})
        assert visit.instance == osmt.load(frozen / f"version-{v}.json")
        assert address.query_of(visit, "lp")["v"] == v


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.dictionaries(
        st.sampled_from([*KEYS, "v", "sample", "data", "kept"]),
        st.text(max_size=8) | st.text("0123456789.,-nae", max_size=5),
    )
)
def test_any_address_opens_and_then_restores_itself(query):
    visit = address.visit_from(query)
    again = address.visit_from(address.query_of(visit, "learn"))
    assert (again.settings, again.instance, again.messages) == (visit.settings, visit.instance, [])


def test_the_default_sample_counts_as_chosen_only_once_someone_names_it(monkeypatch):
    def chosen(query):
        visit = address.visit_from(query)
        assert address.visit_from(address.query_of(visit, "lp")).chosen == visit.chosen
        return visit.chosen

    assert not chosen({}) and not chosen({"seed": "3"}) and not chosen({"sample": "no-such"})
    assert chosen({"v": "1", "sample": "shop"}) and chosen({"sample": "shop"})
    assert chosen({"v": "1", "sample": "taxis", "chosen": "0"})
    monkeypatch.setattr(address, "_opening", osmt.sample("shop"))
    assert chosen({})


def test_a_link_of_a_later_version_gives_a_message_and_the_default_sample():
    visit = address.visit_from({"v": "3", "sample": "taxis"})
    assert visit.instance == osmt.sample("shop")
    assert "The default sample is shown instead" in visit.messages[0]


def test_a_link_cannot_name_a_module_to_import():
    visit = address.visit_from({"box": "antigravity:fly"})
    assert visit.settings.box == "uniform"
    assert "must be one of uniform, weighted" in visit.messages[0]


@pytest.mark.parametrize("name", sample_names())
def test_the_editors_rows_hold_an_instance_whole(name):
    assert draft.instance_of(draft.rows_of(osmt.sample(name))) == osmt.sample(name)


def test_editing_a_sample_keeps_the_visitors_own_instance():
    own, trap = osmt.generate("uniform"), osmt.sample("greedy-trap")
    visit = address.visit_from({})
    visit.open(own)
    visit.open(trap)
    for rounds in (11, 12):
        visit.edit(replace(trap, rounds=rounds))
    assert list(visit.own.values()) == [own, replace(trap, rounds=12)]
    visit.open(own)
    assert list(visit.own.values()) == [replace(trap, rounds=12), own]


def test_earlier_instances_and_a_mistake_survive_a_refresh_but_are_not_shared():
    visit = address.visit_from({})
    made = [osmt.generate("uniform", seed=seed) for seed in range(6)]
    for instance in made:
        visit.open(instance)
    for current in (made[5], osmt.sample("taxis")):
        visit.open(current)
        visit.mistake = "A cell is wrong."
        again = address.visit_from(address.query_of(visit, "lp"))
        assert (again.instance, list(again.own.values())) == (current, made)
        assert again.mistake
        assert not address.shareable_query(visit, "lp").keys() & {"earlier", "draft"}
    assert address.visit_from({"earlier": "forgotten,"}).own == {}


def test_what_can_be_made_again_never_pushes_out_what_cannot():
    visit, own = address.visit_from({}), replace(osmt.sample("shop"), rounds=3)
    visit.edit(own)
    for seed in range(20):
        visit.open(osmt.generate("uniform", seed=seed), generated=True)
        visit = address.visit_from(address.query_of(visit, "lp"))
    assert list(visit.own.values()) == [own]


def test_dragging_across_the_samples_own_value_makes_one_instance():
    visit, trap = address.visit_from({"sample": "greedy-trap"}), osmt.sample("greedy-trap")
    for rounds in (9, 10, 11, 10, 9):
        visit.edit(replace(trap, rounds=rounds))
    assert [own.rounds for own in visit.own.values()] == [9]
