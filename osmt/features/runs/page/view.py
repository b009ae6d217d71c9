"""The picture of many runs on a page. The browser keeps its place, and asks here for frames."""

from typing import Any

from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.runs import board, outlook, sizes
from osmt.features.runs.frames import Json, Lineup, frames_at
from osmt.features.runs.lineups import ADVICE, HARD, lineup_of, seconds_for
from osmt.formats.samples import DEFAULT, sample
from osmt.model.instance import Instance
from osmt.shell import address, components, controls, elements, warm_up, workload
from osmt.shell.visit import Visit
from osmt.support import cache, limits
from osmt.support.errors import require_whole

_SCRIPT = "features/runs/web/component.js"
_MOST_FRAMES = 60  # in one request


def choose_instance(visit: Visit) -> None:
    """Open the violins for a visitor who has chosen no instance."""
    if not (visit.chosen or visit.mistake):
        # Opening an instance resets what the address says about it.
        messages, size, played = visit.messages, visit.settings.size, visit.settings.played
        visit.open(sample(HARD))
        visit.messages, visit.settings.size, visit.settings.played = messages, size, played


def instance_switch(visit: Visit) -> None:
    """Draw the switch between the instance that is hard for attenuation and a typical one."""
    options = {HARD: "A hard instance", DEFAULT: "A typical one"}
    current = HARD if sizes.is_violins(visit.instance) else visit.instance_key
    if current not in options:
        options[current] = "The chosen one"
    controls.choice("Instance", options, **controls.bind("hard-or-typical", current, visit.choose, options))


def draw(visit: Visit) -> None:
    """Draw the chosen policies on the visitor's instance, with every control."""
    settings = visit.settings
    instance = sizes.resized(visit.instance, settings.size)
    lineup, left_out = lineup_of(instance, settings)
    for note in left_out:
        elements.note(note)

    def watch(body: Any) -> None:
        if body["policy"] in lineup.policies:
            run = require_whole("The run number", body["run"], 0, limits.MAX_RUNS - 1)
            if instance != visit.instance:
                visit.open(instance, generated=True)
            settings.policy, settings.versus, settings.run, settings.step = body["policy"], "", run, ""
            settings.population = lineup.population
            visit.clicks.append(lambda: address.go(visit, "step"))

    def open_proof(_: Any) -> None:
        settings.view, settings.proof = "proofs", "attn3"
        visit.clicks.append(lambda: address.go(visit, "theory"))

    def about() -> list[object]:
        names = ("size", "policies", "box", "seed", "population", "runs")
        return [visit.instance.digest, *(settings[name] for name in names)]

    data = _board(instance, lineup, settings.runs) | {
        "sizes": sizes.sizes_for(visit.instance, instance.rounds),
        "played": settings.played,
    }
    acts = {**components.settings_of(visit), "watch": watch, "proof": open_proof}
    components.mount("runs", _SCRIPT, data, about=about, acts=acts, questions=_questions(instance, lineup))


def draw_for_home() -> None:
    """Draw the three frameworks on the violins, as a finished picture with no controls."""
    warm_up.wait_for_libraries()
    instance, lineup = sample(HARD), Lineup(FRAMEWORKS)
    data = _board(instance, lineup, None) | {"isStill": True}
    components.mount("home-runs", _SCRIPT, data, questions=_questions(instance, lineup))


def _board(instance: Instance, lineup: Lineup, runs: int | None) -> Json:
    with workload.admitted(seconds_for(instance, lineup, runs=1), ADVICE):
        key = ("runs board", instance.digest, lineup, runs)
        return cache.remembered(key, lambda: board.with_a_glance(instance, lineup, runs))


def _questions(instance: Instance, lineup: Lineup) -> components.Handlers:
    def frames(body: Any) -> list[Json]:
        asked = body["counts"][:_MOST_FRAMES]
        counts = sorted({require_whole("The number of runs", each, 1, limits.MAX_RUNS) for each in asked})
        since = require_whole("The number of runs", body["since"], 0, counts[0])
        with workload.admitted(seconds_for(instance, lineup, counts[-1] - since), ADVICE):
            key = ("frames", instance.digest, lineup, tuple(counts))
            return cache.remembered(key, lambda: frames_at(instance, lineup, counts, since))

    def look_ahead(_: Any) -> Json:
        judged = lineup._replace(policies=outlook.JUDGED)
        with workload.admitted(seconds_for(instance, judged, 10 * outlook.JUDGED_RUNS), ADVICE):
            return outlook.outlook(instance, lineup)

    return {"frames": frames, "outlook": look_ahead}
