"""Open a point of a sweep under Compare, and come back to the same sweep.

Compare shares its instance, seed and runs with the lab, and needs the point's own. So the sweep's wait in
the settings whose names start with "sweep-". Being in the address, those outlast a refresh.
"""

from dataclasses import replace
from itertools import islice
from typing import Any

from osmt.evaluation.catalogue import POLICIES
from osmt.features.lab import plans
from osmt.shell import address
from osmt.shell.visit import GENERATED, Visit
from osmt.support.errors import require_whole
from osmt.support.wording import shortened

_SET_ASIDE = ("seed", "runs", "stopped")  # the last is reset by any change of the others


def open_point(visit: Visit, plan: plans.Plan, row: Any) -> None:
    """Go to Compare with the instance, seed, runs and calibration of this row of the sweep's table."""
    row = require_whole("The row", row, 0, plan.task_count * len(plan.policies) - 1)
    task = next(islice(plan.tasks(), row // len(plan.policies), None))
    settings, instance = visit.settings, task.instance()
    for name in _SET_ASIDE:
        settings[f"sweep-{name}"] = settings[name]
    if isinstance(task.source, str):
        visit.open(instance, generated=True)
    elif instance != visit.instance:
        if visit.instance_key == GENERATED:  # the point is about to take its place in the menu
            visit.own.add(visit.instance)
        source = visit.instance_key
        name = f"{shortened(instance.name, 100)}, {plans.in_words(task.setting)}"
        visit.open(replace(instance, name=name), generated=True)
        settings["sweep-instance"] = source
    settings.policies = tuple(name for name in POLICIES if name in plan.policies)
    settings.seed = task.method.seed if task.instance_seed is None else task.instance_seed
    settings.runs, settings.population, settings.view = task.method.runs, task.population, ""
    address.go(visit, "compare")


def return_to_sweep(visit: Visit) -> None:
    """Put back what opening a point has set aside. An instance that was chosen or edited since then stays."""
    settings = visit.settings
    if settings["sweep-seed"] is None:
        return
    source, settings["sweep-instance"] = settings["sweep-instance"], ""
    if visit.can_choose(source):
        visit.choose(source)
    for name in _SET_ASIDE:
        settings[name], settings[f"sweep-{name}"] = settings[f"sweep-{name}"], None
    if settings.view == "worst":  # it was the sweep that was stopped, not the search
        settings.stopped = None
