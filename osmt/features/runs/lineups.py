"""Which of the chosen policies get a column, and what their runs cost."""

from osmt.evaluation import budget
from osmt.evaluation.catalogue import POLICIES
from osmt.features.runs import board
from osmt.features.runs.frames import Lineup
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import Settings
from osmt.support.errors import InstanceError
from osmt.support.wording import listed

HARD = "violins"  # the sample that the picture opens on
ADVICE = "Choose fewer rounds or policies, or download the instance and use 'osmt simulate'."


def lineup_of(instance: Instance, settings: Settings) -> tuple[Lineup, list[str]]:
    """Return the chosen policies that get a column, and sentences on why any other does not."""
    names, left_out = [], []
    for name in settings.policies:
        if reason := POLICIES[name].obstacle(instance):
            left_out.append(f"{POLICIES[name].label} is left out: it {reason}.")
        else:
            names.append(name)
    if not names:
        raise InstanceError(" ".join([*left_out, "Choose at least one policy, under Policies."]))
    if extra := [POLICIES[name].label for name in names[board.MOST_COLUMNS :]]:
        left_out.append(f"There is room for {board.MOST_COLUMNS} columns, so not for {listed(extra)}.")
    columns = tuple(names[: board.MOST_COLUMNS])
    return Lineup(columns, settings.box, settings.seed, settings.population), left_out


def seconds_for(instance: Instance, lineup: Lineup, runs: int) -> float:
    """Estimate the seconds that it takes to prepare every column and play so many runs."""
    solution = workload.solved(instance)
    preparing = sum(budget.prepare_seconds(solution, name, lineup.box) for name in lineup.policies)
    return preparing + runs * board.run_seconds(solution, lineup)
