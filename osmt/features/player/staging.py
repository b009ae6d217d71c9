"""The run that the player's settings ask for, within what a shared server can afford."""

import json

from osmt.evaluation import budget, studies
from osmt.evaluation.catalogue import POLICIES
from osmt.features.player.storyboard import storyboard_of
from osmt.features.player.words import Words
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import Settings
from osmt.support import cache
from osmt.support.errors import InstanceError


def choose_policies(instance: Instance, settings: Settings) -> tuple[tuple[str, ...], str]:
    """Return the chosen policies that can play this instance, and sentences on any that cannot."""
    chosen = [name for name in (settings.policy, settings.versus) if name]
    obstacles = {name: POLICIES[name].obstacle(instance) for name in chosen}
    left_out = " ".join(
        f"{POLICIES[name].label} cannot play here: it {why}." for name, why in obstacles.items() if why
    )
    policies = tuple(name for name in chosen if not obstacles[name])
    if not policies:
        raise InstanceError(f"{left_out} Choose another policy.")
    return policies, left_out


def method_for(instance: Instance, settings: Settings, policies: tuple[str, ...]) -> studies.Method:
    """Return how the policies' expected rewards are found."""
    runs = budget.usual_runs(workload.solved(instance), policies, settings.box)
    return studies.Method(runs, settings.seed, settings.box, population=settings.population)


def board_json(instance: Instance, settings: Settings, policies: tuple[str, ...]) -> str:
    """Return the run of each policy, with its expected path, ready for the browser."""
    run, words, method = settings.run, settings.words, method_for(instance, settings, policies)

    def write() -> str:
        board = storyboard_of(instance, policies, method, run, Words[words.upper()])
        return json.dumps(board, separators=(",", ":"))

    advice = "Choose another policy, or download the instance and use 'osmt trace --html'."
    with workload.admitted(studies.seconds_for(workload.solved(instance), policies, method), advice):
        return cache.remembered(("board", instance.digest, policies, method, run, words), write)
