"""The player on a page."""

import json
from contextlib import suppress

from osmt.evaluation import budget, studies
from osmt.features.player.moments import next_runs
from osmt.features.player.storyboard import opening, storyboard_of
from osmt.features.player.words import Words
from osmt.shell import components, workload
from osmt.shell.visit import Visit
from osmt.support import cache
from osmt.support.errors import InstanceError

_SCRIPT = "features/player/web/component.js"
_RUN = ("policy", "versus", "box", "seed", "run", "words", "population")


def board_json(visit: Visit, policies: tuple[str, ...]) -> str:
    """Return the run of each policy, with its expected path, ready for the browser."""
    instance, run, words = visit.instance, visit.settings.run, visit.settings.words
    solution, method = workload.solved(instance), _method(visit, policies)

    def write() -> str:
        board = storyboard_of(instance, policies, method, run, Words[words.upper()])
        return json.dumps(board, separators=(",", ":"))

    advice = "Choose another policy, or download the instance and use 'osmt trace --html'."
    with workload.admitted(studies.seconds_for(solution, policies, method), advice):
        return cache.remembered(("board", instance.digest, policies, method, run, words), write)


def _method(visit: Visit, policies: tuple[str, ...]) -> studies.Method:
    settings = visit.settings
    runs = budget.usual_runs(workload.solved(visit.instance), policies, settings.box)
    return studies.Method(runs, settings.seed, settings.box, population=settings.population)


def mount_ambient() -> None:
    """Show the run that plays by itself on the home page."""
    components.mount("ambient", _SCRIPT, {"board": json.dumps(opening())})


def mount(visit: Visit, policies: tuple[str, ...], board: str) -> None:
    """Show the player, and tell it which later runs have a sale, a pretend probe or a discard."""
    instance, method, run = visit.instance, _method(visit, policies), visit.settings.run

    def look_ahead() -> dict[str, int]:
        with suppress(InstanceError):  # a user's policy may fail in a later run
            return next_runs(instance, policies, method, run)
        return {}

    def about() -> list[object]:
        return [visit.instance.digest, *(visit.settings[name] for name in _RUN)]

    onward = cache.remembered(("next runs", instance.digest, policies, method, run), look_ahead)
    components.mount(
        "player", _SCRIPT, {"board": board, "onward": onward}, about=about, acts=components.settings_of(visit)
    )
