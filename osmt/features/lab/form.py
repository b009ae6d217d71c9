"""The sweep that the lab's settings ask for, within the app's limits."""

import math
from typing import Any

from osmt.evaluation.studies import SWEEPS
from osmt.features.lab import commentary, plans, sweeps
from osmt.features.lab.charts import SETTING_TITLES, caption_of, chart_of
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary
from osmt.figures.exhibit import Exhibit
from osmt.model.instance import Instance
from osmt.shell import workload
from osmt.shell.settings import KEYS, Settings
from osmt.support import cache, progress
from osmt.support.errors import InstanceError

_OWN, NOTHING = "instance", "none"
_FAMILY_VALUES: dict[str, list[Any]] = {
    "rounds": [2, 4, 8, 16, 32],
    "patience": [1, 2, 3, 4],
    "item_timeout": [1, 2, 3, None],
    "items": [2, 4, 6, 8],
    "types": [2, 4, 8, 16],
    "density": [0.2, 0.4, 0.6, 0.8, 1],
    "rate_spread": [0, 0.5, 1],
    "p": [(0.05, 0.2), (0.2, 0.5), (0.5, 0.8), (0.8, 1)],
    "w": [(1, 1), (1, 3), (1, 10), (1, 100)],
    "copies": [1, 2, 4, 8],
    "periods": [1, 2, 3, 4],
    "scale": [1, 2, 4, 8, 16],
}
_STOCK = ("copies", "periods")  # named in captions and commands only where they are in use
_MOST_VALUES = 12
# The work takes turns in short turns, so it may last longer than a job that holds its turn.
_MOST_SECONDS, _MOST_TASK_SECONDS, _MOST_ROWS = 90, 6, 20_000
_MOST_PAIRS = 400_000  # over all settings; beyond this, even the estimate would take too long


class TooLargeError(InstanceError):
    """The sweep is sound, but is more than the app will do."""


class Form:
    """What the settings vary and fix, on a family of instances or on the chosen one."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self._instance, self._settings = instance, settings
        self.is_on_instance = settings.family == _OWN
        self.prefix = "own-" if self.is_on_instance else ""  # of its keys
        axes = dict.fromkeys((settings[f"{self.prefix}x"], settings[f"{self.prefix}y"]))
        self.varied = [name for name in axes if name != NOTHING]
        if self.is_on_instance:
            self._usual = {
                plans.with_underscores(name): each.values(instance) for name, each in SWEEPS.items()
            }
            self.fixed = []
        else:
            self._usual = _FAMILY_VALUES
            self.fixed = [name for name in self._usual if f"fixed-{name}" in KEYS and name not in self.varied]
        self.titles = {name: SETTING_TITLES[name].split(" (p stops")[0] for name in self._usual}

    def usual_text(self, name: str) -> str:
        """Write the values that a varied setting takes unless others are typed."""
        return ", ".join(map(plans.as_text, self._usual[name]))

    def plan(self) -> Plan:
        """Return the sweep as it is asked for, still unchecked."""
        settings, vary = self._settings, {}
        for name in self.varied:
            typed = settings[f"{self.prefix}{name}-values"].strip()
            vary[name] = _values(self.titles[name], typed or self.usual_text(name))
        options = {name: settings[f"fixed-{name}"] for name in self.fixed}
        options = {name: value for name, value in options.items() if value != 1 or name not in _STOCK}
        return Plan(
            self._instance if self.is_on_instance else settings.family,
            settings.lineup if len(vary) == 1 else tuple(dict.fromkeys((settings.first, settings.second))),
            vary,
            1 if self.is_on_instance else settings.instances,
            settings.method(settings.runs or plans.DEFAULT_RUNS),
            {name: value for name, value in options.items() if value is not None or name == "patience"},
            None if settings.yardstick == "lp" else settings.yardstick,
        )


def _values(title: str, text: str) -> list[Any]:
    """Read the typed values of a varied setting."""
    try:
        return [plans.from_text(part) for part in text.split(",") if part.strip()]
    except InstanceError as error:
        raise InstanceError(f"Under Settings, in the values of “{title}”: {error}") from None


def affordable(asked: Plan) -> tuple[Plan, float]:
    """Check a request against the app's limits, and return its plan and its estimated seconds."""
    cells = math.prod(map(len, asked.vary.values()))
    if max(map(len, asked.vary.values())) > _MOST_VALUES:
        raise TooLargeError(f"The app draws at most {_MOST_VALUES} values of a setting.")
    if cells * _largest_size(asked) > _MOST_PAIRS or asked.task_count * len(asked.policies) > _MOST_ROWS:
        raise TooLargeError("This sweep is too large for the app.")
    plan = plans.checked(asked)
    seconds = plan.seconds()
    if seconds > min(_MOST_SECONDS, _MOST_TASK_SECONDS * plan.task_count):
        raise TooLargeError(workload.too_long(seconds))
    return plan, seconds


def _largest_size(plan: Plan) -> float:
    """Return the most edges that an instance of the sweep can have."""
    if isinstance(plan.source, Instance):
        return len(plan.source.edges)
    sides = (plan.vary.get(name) or [plan.options.get(name)] for name in ("items", "types"))
    return math.prod(max((x for x in side if isinstance(x, int)), default=1) for side in sides)


def sentences_on(plan: Plan, summary: Summary) -> str:
    """Say what to see in a finished sweep."""
    if len(plan.vary) == 1:
        return commentary.curves(summary) if summary.is_family else commentary.one_instance(summary)
    return commentary.difference_map(summary) if len(plan.policies) == 2 else ""


def finished_sweep(instance: Instance, settings: Settings) -> Exhibit:
    """Carry out the sweep that the settings ask for, and return what the lab shows at its end."""
    plan, seconds = affordable(Form(instance, settings).plan())
    rows: list[sweeps.Row] = []
    with workload.admitted(seconds, "", _MOST_SECONDS), cache.set_aside():
        for done, task in enumerate(plan.tasks()):
            progress.report("Trying instances", done / plan.task_count)
            rows += sweeps.measure(task)
    table = sweeps.table_of(plan, rows)
    summary = Summary(table)
    return Exhibit(
        [chart_of(table)], f"{sentences_on(plan, summary)} {caption_of(summary)}", list(summary.remarks())
    )
