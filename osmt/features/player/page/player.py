"""The player on a page."""

from contextlib import suppress

from osmt.features.player.moments import next_runs
from osmt.features.player.staging import method_for
from osmt.shell import components
from osmt.shell.visit import Visit
from osmt.support import cache
from osmt.support.errors import InstanceError

_SCRIPT = "features/player/web/component.js"
_RUN = ("policy", "versus", "box", "seed", "run", "words", "population")


def mount(visit: Visit, policies: tuple[str, ...], board: str) -> None:
    """Show the player, and tell it which later runs have a sale, a pretend probe or a discard."""
    instance, method, run = (
        visit.instance,
        method_for(visit.instance, visit.settings, policies),
        visit.settings.run,
    )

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
