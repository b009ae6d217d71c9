"""The player on a page."""

import functools
import hashlib
import json
from contextlib import suppress
from pathlib import Path

from osmt.engine.disk_cache import CACHE_FOLDER
from osmt.evaluation import budget, studies
from osmt.features.player.moments import next_runs
from osmt.features.player.storyboard import storyboard_of
from osmt.features.player.words import Words
from osmt.formats.samples import DEFAULT, sample
from osmt.model.instance import Instance
from osmt.shell import components, warm_up, workload
from osmt.shell.visit import Visit
from osmt.support import cache
from osmt.support.errors import InstanceError
from osmt.support.paths import PACKAGE

_SCRIPT = "features/player/web/component.js"
_RUN = ("policy", "versus", "box", "seed", "run", "words")
_HOME_WORK = 100_000  # edges × rounds; a slower instance has no place on the first page


def board_json(
    instance: Instance, policies: tuple[str, ...], box: str, seed: int, run: int, words: str
) -> str:
    """The run of each policy, with its expected path, ready for the browser."""
    warm_up.wait_for_libraries()
    solution = workload.solved(instance)
    method = studies.Method(budget.usual_runs(solution, policies, box), seed, box)

    def write() -> str:
        board = storyboard_of(instance, policies, method, run, Words[words.upper()])
        return json.dumps(board, separators=(",", ":"))

    advice = "Choose another policy, or download the instance and use 'osmt trace --html'."
    with workload.admitted(studies.seconds_for(solution, policies, method), advice):
        return cache.remembered(("board", instance.digest, policies, box, seed, run, words), write)


def home_board(instance: Instance) -> str:
    """The home page's run, which comes before any lesson and so uses no terms.

    The default sample's is kept on disk, to show before the solver has loaded.
    """
    is_quick = len(instance.edges) * instance.rounds < _HOME_WORK
    shown = instance if is_quick else sample(DEFAULT)
    path = _saved_board() if shown.digest == sample(DEFAULT).digest else None
    if path:
        with suppress(OSError):
            checksum, _, saved = path.read_bytes().partition(b"\n")
            if checksum == _checksum(saved):
                return saved.decode()
    board = board_json(shown, ("greedy",), "uniform", seed=0, run=0, words="plain")
    if path:
        with suppress(OSError):  # a reader who meets half a file makes the board again
            path.write_bytes(_checksum(board.encode()) + b"\n" + board.encode())
    return board


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


@functools.cache
def _saved_board() -> Path | None:
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    version = _checksum(sources + sample(DEFAULT).digest.encode())[:16].decode()
    return CACHE_FOLDER and CACHE_FOLDER / f"home-{version}.board"


def mount_ambient(board: str) -> None:
    components.mount("ambient", _SCRIPT, {"board": board}, about=lambda: hash(board))


def mount(visit: Visit, policies: tuple[str, ...], board: str) -> None:
    instance, box, seed, run = visit.instance, visit.settings.box, visit.settings.seed, visit.settings.run

    def look_ahead() -> dict[str, int]:
        with suppress(InstanceError):  # a user's policy may fail in a later run
            return next_runs(instance, policies, box, seed, run)
        return {}

    def about() -> list[object]:
        return [visit.instance.digest, *(visit.settings[name] for name in _RUN)]

    onward = cache.remembered(("next runs", instance.digest, policies, box, seed, run), look_ahead)
    components.mount(
        "player", _SCRIPT, {"board": board, "onward": onward}, about=about, acts=components.settings_of(visit)
    )
