"""The player on a page."""

import functools
import hashlib
import json
import secrets
from contextlib import suppress
from pathlib import Path

from osmt import web
from osmt.engine.jit import CACHE_FOLDER
from osmt.formats.samples import DEFAULT, sample
from osmt.model.instance import Instance
from osmt.player.storyboard import storyboard
from osmt.simulation import budget, studies
from osmt.simulation.job import prepare_job
from osmt.support import cache
from osmt.support.paths import PACKAGE
from osmt.ui import components, warm_up, workload

_FILES = (*web.PLAYER_SCRIPTS, "player_component.js", *web.PLAYER_STYLES)
_HOME_WORK = 100_000  # edges × rounds; a slower instance has no place on the first page


def board_json(instance: Instance, policies: tuple[str, ...], box: str, seed: int, run: int) -> str:
    """The run of each policy, with its expected path, ready for the browser."""
    warm_up.wait_for_simulator()
    solution = workload.solved(instance)
    method = studies.Method(budget.usual_runs(solution, policies, box), seed, box)

    def write() -> str:
        jobs = [prepare_job(instance, policy, box, seed) for policy in policies]
        expectations = [studies.evaluate(instance, policy, method) for policy in policies]
        return json.dumps(storyboard(jobs, expectations, seed, run), separators=(",", ":"))

    advice = "Choose another policy, or download the instance and use 'osmt trace --html'."
    with workload.admitted(studies.seconds_for(solution, policies, method), advice):
        return cache.remembered(("board", instance.digest, policies, box, seed, run), write)


def home_board(instance: Instance) -> str:
    """The home page's run. The default sample's is kept on disk, to show before the solver has loaded."""
    is_quick = len(instance.edges) * instance.rounds < _HOME_WORK
    shown = instance if is_quick else sample(DEFAULT)
    path = _saved_board() if shown.digest == sample(DEFAULT).digest else None
    if path and path.exists():
        return path.read_text(encoding="utf-8")
    board = board_json(shown, ("attn3",), "uniform", seed=0, run=0)
    if path:
        with suppress(OSError):
            draft = path.with_suffix(f".{secrets.token_hex(4)}")
            draft.write_text(board, encoding="utf-8")
            draft.replace(path)  # so that no reader meets half a file
    return board


@functools.cache
def _saved_board() -> Path | None:
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    version = hashlib.sha256(sources + sample(DEFAULT).digest.encode()).hexdigest()[:16]
    return CACHE_FOLDER and CACHE_FOLDER / f"home-{version}.json"


def mount(board: str, ambient: bool = False, predict: bool = False) -> None:
    data = {
        "id": f"{hash(board)} {predict}",
        "board": board,
        "options": {"ambient": ambient, "predict": predict},
    }
    components.mount("player", _FILES, data, key="ambient" if ambient else "player")
