"""Page addresses are a promise: what is written out here must open in every later release."""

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


def test_a_mistake_survives_a_refresh_but_is_not_shared():
    visit = address.visit_from({})
    visit.mistake = "A cell is wrong."
    assert address.visit_from(address.query_of(visit, "lp")).mistake
    assert "draft" not in address.shareable_query(visit, "lp")


def test_an_address_holds_nothing_of_the_instances_that_are_not_on_the_screen():
    visit, exam = address.visit_from({}), osmt.generate("uniform", items=100, types=100)
    visit.open(exam)
    assert address.query_of(visit, "lp")["kept"] == exam.digest
    visit.choose("taxis")
    assert address.query_of(visit, "lp") == {"v": "1", "sample": "taxis"}
    assert address.visit_from({"earlier": exam.digest}).own.entries == {}
