"""A built-in policy that is added as docs/architecture.md says works everywhere."""

import json
import re
import runpy
from dataclasses import replace

import pytest

import osmt
from osmt.evaluation import budget, catalogue
from osmt.evaluation.job import prepare_job
from osmt.features.player.export import standalone_html
from osmt.features.player.storyboard import storyboard
from osmt.features.player.words import Words
from osmt.support import cache
from scripts.driving import ROOT
from tests.pages import opened, words
from tests.trace_checker import check_trace

SECTION = (ROOT / "docs" / "architecture.md").read_text().split("### Adding a built-in policy")[1]
LAB = {"lineup": "likeliest", "instances": "1", "rounds-values": "2", "runs": "50"}
DEFINITION, ENTRY = re.findall(r"```py\w*\n(.*?)```", SECTION, re.DOTALL)[:2]


@pytest.fixture
def add(tmp_path, monkeypatch):
    (tmp_path / "likeliest.py").write_text(DEFINITION)
    entry = eval(ENTRY, vars(catalogue) | runpy.run_path(str(tmp_path / "likeliest.py")))

    def added(**changes):
        policy = replace(entry, **changes)
        for table in (catalogue._BUILT_IN, catalogue.POLICIES):
            monkeypatch.setitem(table, policy.name, policy)
        return policy

    yield added
    cache.clear()


@pytest.mark.parametrize("changes", [{}, {"colour": None, "pseudocode": {}}], ids=["whole", "four fields"])
@pytest.mark.parametrize("sample", ["two-sided", "cafe"])
def test_in_the_library_and_the_storyboard(add, changes, sample):
    policy, instance = add(**changes), osmt.sample(sample)
    result = osmt.simulate(instance, "likeliest", 20)
    assert result.about.built_in and result.guarantee is None
    assert 0 < budget.run_seconds(result.solution, "likeliest", "uniform") < 1
    run = osmt.trace(instance, "likeliest", run=4)
    check_trace(instance, run)
    assert run.reward == result.rewards[4]
    for level in Words:
        board = storyboard([prepare_job(instance, "likeliest", "uniform", 0)], [result], 0, 4, level)
        (lane,) = board["lanes"]
        assert lane["colour"] == policy.colour or (changes and lane["colour"].startswith("#"))
        assert lane["steps"][-1]["reward"] == run.reward
        for step in (step for step in lane["steps"] if step["kind"] == "probe"):
            lit = lane["source"]["lines"][step["python"]] if changes else lane["code"][step["line"]]
            assert re.search("probe|offer", lit)
    assert "Likeliest first" in standalone_html(board)


@pytest.mark.parametrize(
    ("page", "query"),
    [
        ("instance", {"policies": "likeliest"}),
        ("step", {"policy": "likeliest", "versus": "greedy"}),
        ("compare", {"policies": "likeliest,greedy", "runs": "50"}),
        ("lab", LAB),
        ("lab", {"view": "worst", "target": "likeliest", "tries": "40", "rounds": "2"}),
    ],
)
def test_on_each_page_that_shows_policies(add, page, query):
    add()
    app = opened(page, sample="violin", **query)
    drawn = [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
    sent = [str(component.proto) for component in app.get("bidi_component")]
    menus = [str(getattr(control, "options", "")) for control in app.main]
    assert "Likeliest first" in str([drawn, sent, menus, words(app)])
    assert "#00838F" in str([drawn, sent])


def test_every_page_opens_with_it_chosen(add):
    add()
    for script in (ROOT / "pages").glob("*.py"):
        opened(script.stem, sample="violin", policies="likeliest", policy="likeliest", **LAB)
