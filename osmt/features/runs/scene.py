"""The picture of many runs as data for web/scene.js, which has no server to ask for more."""

from osmt.evaluation.catalogue import FRAMEWORKS
from osmt.features.runs import board, sizes
from osmt.features.runs.frames import Json, Lineup, frames_at
from osmt.features.runs.lineups import ADVICE, HARD, lineup_of, seconds_for
from osmt.features.runs.outlook import outlook
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import Settings

_MOST_POINTS = 400  # items × rounds, for the slider's other stops, each of which brings all its frames


def scene(chosen: Instance, settings: Settings) -> Json:
    """Return the picture that the settings ask for, and the same at each small n of its slider."""
    instance = sizes.resized(chosen, settings.size)
    lineup, left_out = lineup_of(instance, settings)
    played = int(settings.played.partition(".")[0] or 0)
    boards = []
    for size in sizes.sizes_for(chosen, instance.rounds):
        if size == instance.rounds:
            boards.append(_played_out(instance, lineup, settings.runs, played))
        elif size * len((other := sizes.resized(chosen, size)).offline) <= _MOST_POINTS:
            boards.append(_played_out(other, lineup_of(other, settings)[0], settings.runs))
    return {"boards": boards, "n": instance.rounds, "played": settings.played, "notes": left_out}


def still() -> Json:
    """Return the three frameworks on the violins, as a finished picture with no controls."""
    instance, lineup = sample(HARD), Lineup(FRAMEWORKS)
    described = board.board(instance, lineup)
    frames = frames_at(instance, lineup, described["stops"][-1:])
    finished = described | {"frames": frames, "outlook": outlook(instance, lineup), "isStill": True}
    return {"boards": [finished], "n": instance.rounds}


def _played_out(instance: Instance, lineup: Lineup, runs: int | None, played: int = 0) -> Json:
    runs = runs or board.opening_runs(workload.solved(instance), lineup)
    with workload.admitted(seconds_for(instance, lineup, max(runs, played)), ADVICE):
        return board.with_every_frame(instance, lineup, runs, played)
