"""The proofs' picture, against closed forms, hand calculations and the engine's own counts."""

import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import osmt
from osmt.blackbox.boxes import BOXES
from osmt.evaluation.edge_curves import edge_curves
from osmt.evaluation.job import prepare_job
from osmt.features.theory import proof_picture, proofs, recipes
from osmt.features.theory.claims import Claim
from osmt.features.theory.proofs import PROOFS
from osmt.model import theory
from osmt.shell import as_python
from tests.pages import checked, control, opened, sent_to, words

R = BOXES["uniform"].R
POLICIES = ("plain", "attn1", "attn2", "attn3", "attn3-repaired")


def failing(instance, edge, name, alpha=0.5, R=R):
    own = proof_picture.own_curves(instance, edge, [name])
    steps = proof_picture.scene(name, alpha, R, own)["proofs"][name]["steps"]
    return [number for number, step in enumerate(steps, 1) if step["failure"]]


def test_the_areas_are_the_closed_forms():
    e = math.e
    closed = [(1 - 1 / e) / 2, 1 - e**-0.5, 1 - 1 / e - (1 - e**-2) / 4, 1 - 2 / (1 + e), e**-0.5 / 2]
    areas = {name: proofs.bounds(name, 0.5, R).area for name in PROOFS}
    assert areas.pop("attn3-repaired") == pytest.approx(0.434, abs=5e-4)
    assert list(areas.values()) == pytest.approx([*closed, 3 / 4 - 1 / e])
    pinned = [[], ["probed"], ["safe"], ["safe", "probed"], ["safe"], ["probed"], ["probed"]]
    assert [proof.pinned for proof in PROOFS.values()] == pinned


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.parametrize("box", BOXES.values(), ids=BOXES)
def test_the_stated_area_is_the_one_that_is_drawn(name, box):
    for rounds in (None, 1, 7, 40):
        found = proofs.bounds(name, box.alpha, box.R, rounds)
        x, safe, probed = proof_picture.outline_of_bounds(found, rounds)
        assert np.trapezoid(safe * probed, x) == pytest.approx(found.area, abs=2e-4)


def test_an_edges_curves_are_those_of_a_hand_calculation():
    both, alone, expected = 1.0, 0.0, []  # the violin is safe with the bow, or without it
    for _ in range(10):
        expected.append([both + alone, (0.55 * both + alone) / (both + alone), 0.9 * both / (both + alone)])
        bow_sells = both * 0.009 * 0.95
        both -= both * (0.099 + 0.001 * 0.55) + bow_sells
        alone = alone * (1 - 0.099 - 0.001) + bow_sells
    own = proof_picture.own_curves(osmt.sample("violin"), 1, ["plain"]).curves["plain"]
    found = [own.safe.mean, own.probed.estimate.mean, own.competition.estimate.mean]
    assert np.transpose(found) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", ["shop", "two-sided", "correlated-safety"])
def test_an_edges_area_is_its_share_of_the_plan_exactly_and_when_measured(name, policy):
    instance = osmt.sample(name)
    result, job = (
        osmt.simulate(instance, policy, exact=True),
        prepare_job(instance, policy, "uniform", 0, exact=True),
    )
    for edge in np.flatnonzero(result.solution.f)[:4]:
        assert edge_curves(job, edge).area == pytest.approx(result.probes[edge] / result.solution.f[edge])
    exact, measured = edge_curves(job, edge), edge_curves(job, edge, exact=False)
    assert measured.runs and 0 < measured.stderr < 0.006
    assert measured.area == pytest.approx(exact.area, abs=3.5 * measured.stderr)


def test_the_step_that_fails_is_found_and_no_other():
    diamond, shop = osmt.sample("correlated-safety"), osmt.sample("shop")
    assert [failing(diamond, 2, name) for name in PROOFS] == [[], [], [4, 5], [4, 5, 6], [], [], []]
    assert "mean of λ ≤" in PROOFS["attn2"].steps[3].formula
    for edge in np.flatnonzero(osmt.solve(shop).f).tolist():
        assert not any(failing(shop, edge, name) for name in PROOFS)
    timed = osmt.sample("two-sided")
    dearest = int(osmt.solve(timed).edge_values.argmax())
    assert (failing(timed, dearest, "attn1"), failing(timed, dearest, "two-sided")) == ([2, 3], [])
    violin = osmt.sample("violin")
    assert failing(violin, 1, "plain", alpha=0.6)[0] == 2
    assert failing(violin, 1, "attn2", R=lambda x: 1 - x / 4)[0] == 2
    assert failing(violin, 1, "attn2", R=theory.piecewise_linear([0.55, 0.55, 0.55, 0.5, 0]))[0] == 3


def test_the_weighted_box_is_held_to_its_own_measure_of_competition():
    chances = [0.5, *[0.1] * 5]
    edges = [osmt.Edge(f"item {u}", "buyer", p, 1.0) for u, p in enumerate(chances)]
    instance = osmt.Instance([osmt.Item(edge.offline) for edge in edges], [osmt.BuyerType("buyer")], edges, 1)
    box, own = BOXES["weighted"], proof_picture.own_curves(instance, 0, ["attn2"], "weighted")
    curves = own.curves["attn2"]
    assert curves.competition.estimate.mean == pytest.approx([0.5 / (1 - 0.5)])
    assert box.R(1) < curves.reached.estimate.mean[0] < box.R(0.5)
    assert not any(proofs.failures("attn2", curves, proofs.bounds("attn2", box.alpha, box.R, 1), box.R))


@pytest.mark.parametrize(
    "claim",
    [Claim("uniform", 0.4), Claim("weighted", 0.3), Claim("uniform", 0.3, (0.8, 0.65, 0.5, 0.4, 0.3))],
    ids=repr,
)
def test_a_modest_claim_fails_no_step(claim):
    violin = osmt.sample("violin")
    for name in PROOFS:
        own = proof_picture.curves_under_claim(violin, 1, name, claim, 0)
        steps = proof_picture.scene(name, claim.alpha, claim.R, own)["proofs"][name]["steps"]
        assert not any(step["failure"] for step in steps), name
    assert own.curves[name].area == pytest.approx(1 - (1 - claim.alpha / 10) ** 10)
    assert own.curves[name].probed.estimate.mean == pytest.approx(claim.alpha)
    assert (BOXES["uniform"].alpha, BOXES["uniform"].R(1)) == (0.5, 0.5)


@pytest.mark.parametrize("timeout", [None, 1, 2, 3, 5])
def test_the_tight_bound_is_for_the_edges_own_timeout_and_is_met(timeout):
    """One buyer type wants the item so that it is planned to sell once, in just its timeout of probes."""
    edge = osmt.Edge("lamp", "buyer", 1 / (timeout or 4), 1.0)
    instance = osmt.Instance([osmt.Item("lamp", timeout)], [osmt.BuyerType("buyer")], [edge], 8)
    own = proof_picture.own_curves(instance, 0, ["two-sided-tight"])
    found, curves = (
        proof_picture.bounds_beside(own, "two-sided-tight", 0.5, R, 8),
        own.curves["two-sided-tight"],
    )
    assert curves.safe.mean == pytest.approx(found.safe)
    assert curves.area == pytest.approx(found.area)


def test_noise_lights_no_step():
    large = osmt.sample("southern-women")
    for edge in np.flatnonzero(osmt.solve(large).f)[:3].tolist():
        assert not any(failing(large, edge, name) for name in PROOFS)


def test_plot_draws_the_guarantees_a_proof_and_an_edge():
    def ends(figure):
        return {trace.name: trace.y[-1] for trace in figure.data}

    assert ends(osmt.plot("uniform"))["ATTN3"] == pytest.approx(1 - 2 / (1 + math.e))
    assert ends(osmt.plot("weighted", "guarantees", rounds=1))["ATTN1"] == pytest.approx(1 - 1 / math.e)
    assert ends(osmt.plot(BOXES["uniform"], "attn2"))["probed"] == pytest.approx(1 - 0.5 / math.e)
    result = osmt.simulate(osmt.sample("correlated-safety"), "attn2", exact=True)
    figure = osmt.plot(result, "proof", edge=("diamond", "collector"))
    assert ends(figure)["this edge: probed"] < ends(figure)["probed"] - 0.02
    assert "fails" in figure.layout.title.text and figure == osmt.plot(result, "proof")
    greedy = osmt.simulate(osmt.sample("violin"), "greedy", exact=True)
    for subject, view, options, cause in (
        (greedy, "proof", {}, "one result, of plain"),
        ([result, result], "proof", {}, "one result"),
        (result, "two-sided", {}, "of attn1"),
        (result, "proof", {"edge": 2}, "item, buyer type"),
        ("uniform", "attn4", {}, "'two-sided'"),
        ("uniform", None, {"rounds": 0}, "rounds"),
    ):
        with pytest.raises(osmt.InstanceError, match=cause):
            osmt.plot(subject, view, **options)


def test_the_scripts_draw_what_the_view_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("plotly.graph_objects.Figure.write_html", lambda *_: None)
    instance = osmt.sample("two-sided")
    edge, claim = int(osmt.solve(instance).f.argmax()), Claim("weighted", 0.4)
    own = proof_picture.curves_under_claim(instance, edge, "two-sided-tight", claim, 0)
    for script, area in (
        (recipes.proof(Claim("uniform", 0.25), "attn1"), 1 - math.exp(-0.25)),
        (
            as_python.on_instance(instance, "", *recipes.own_curves(own, "two-sided-tight", claim, 0)),
            own.curves["two-sided-tight"].area,
        ),
    ):
        (tmp_path / "script.py").write_text(script, "utf-8")
        assert f"{area:.3f}" in runpy.run_path("script.py")["figure"].to_json()


def test_the_view_follows_alpha_and_r_and_explains_an_edge_that_it_cannot_show():
    app = opened("theory", view="proofs", shape="weighted", sample="violin", edge="4")
    assert sent_to(app, "proof")["proofs"]["attn3"]["area"] == pytest.approx(1 - math.log(2 - 1 / math.e))
    assert "plans no probe" in words(app)
    lowered = opened("theory", view="proofs", alpha="0.4", sample="violin", edge="2", proof="attn1")
    assert [step["failure"] for step in sent_to(lowered, "proof")["proofs"]["attn1"]["steps"]] == [None] * 3
    control(app, "alpha").set_value(0.25)
    assert sent_to(checked(app), "proof")["proofs"]["attn1"]["area"] == pytest.approx(1 - math.exp(-0.25))
    assert sent_to(opened("theory", view="proofs", edge="999"), "proof")["rounds"] is None
    with pytest.raises(osmt.InstanceError, match="one copy of each item"):
        proof_picture.own_curves(replace(osmt.sample("violin"), copies={"bow": 2}), 0, ["plain"])


def test_stepping_between_proofs_lights_the_step_that_fails_and_keeps_the_address(tab):
    page = tab.open("theory?view=proofs&sample=correlated-safety")
    for area in ("0.316", "0.393", "0.416"):
        expect(page.locator(".total")).to_contain_text(area)
        page.keyboard.press("PageDown")
    tab.settle()
    tab.pick("Edge", "collector – diamond")
    for _ in range(2):
        expect(page.locator(".steps .fails")).to_contain_text("Rivals are no likelier")
        expect(page.locator(".proof > .caption")).to_contain_text(
            "exact, with the uniform box. Its area is 0.460"
        )
        page.reload()
    page.get_by_role("button", name="See the repair").click()
    expect(page.locator(".proof > .caption")).to_contain_text("Every step holds")
