"""The player on a page."""

import json

from osmt import cache
from osmt.instance import Instance
from osmt.player.storyboard import storyboard
from osmt.simulation import budget, studies
from osmt.simulation.job import prepare_job
from osmt.ui import components, warm_up, workload


def board_json(instance: Instance, policies: tuple[str, ...], box: str, seed: int, run: int) -> str:
    """The run of each policy, with its expected path, ready for the browser."""
    warm_up.wait()
    solution = workload.solved(instance)
    method = studies.Method(budget.usual_runs(solution, policies, box), seed, box)

    def write() -> str:
        jobs = [prepare_job(instance, policy, box, seed) for policy in policies]
        expectations = [studies.evaluate(instance, policy, method) for policy in policies]
        return json.dumps(storyboard(jobs, expectations, seed, run), separators=(",", ":"))

    advice = "Choose another policy, or download the instance and use 'osmt trace --html'."
    with workload.admitted(studies.seconds_for(solution, policies, method), advice):
        return cache.remembered(("board", instance.digest, policies, box, seed, run), write)


def mount(board: str, ambient: bool = False, predict: bool = False) -> None:
    data = {
        "id": f"{hash(board)} {predict}",
        "board": board,
        "options": {"ambient": ambient, "predict": predict},
    }
    components.component("player")(key="ambient" if ambient else "player", data=data)
