"""What a sweep is asked to do: checked once, and cut into one task for each setting and instance."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from osmt.blackbox.loading import find_box
from osmt.evaluation import budget
from osmt.evaluation.catalogue import find_policy
from osmt.evaluation.studies import SWEEPS, Method, seconds_for
from osmt.evaluation.yardsticks import require_yardstick, yardstick_seconds
from osmt.features.lab.parallel import Parcel
from osmt.model.generators import FAMILIES, Recipe, generate
from osmt.model.instance import Instance, require_instance
from osmt.model.lp import solve
from osmt.model.validation import is_between
from osmt.support import limits
from osmt.support.errors import InstanceError, quoted, require_whole

MAX_INSTANCES = 100_000
DEFAULT_INSTANCES, DEFAULT_RUNS = 20, 2_000
FAMILY_OPTIONS = tuple(field.name for field in fields(Recipe) if field.name != "seed")
_INSTANCE_CHANGES = {name.replace("-", "_"): sweep.apply for name, sweep in SWEEPS.items()}
_EXACT_IN_A_SPREADSHEET = 10**15


class Task(NamedTuple):
    """The work of running every policy on one instance at one setting."""

    source: str | Instance
    options: dict[str, Any]
    setting: dict[str, Any]
    instance_seed: int | None  # None for a given instance
    policies: Parcel
    method: Method
    against: str | None

    @property
    def population(self) -> int | None:
        return self.setting.get("calibration")

    def instance(self) -> Instance:
        """Generate or take the instance, and apply the setting to it."""
        changes = {
            with_underscores(name): value for name, value in self.setting.items() if name != "calibration"
        }
        if isinstance(self.source, str):
            recipe = {name: changes.pop(name) for name in FAMILY_OPTIONS if name in changes}
            instance = generate(self.source, **self.options, **recipe, seed=self.instance_seed)
        else:
            instance = self.source
        # The scale comes last, since it multiplies what the others have set.
        for name in sorted(changes, key=lambda name: name == "scale"):
            instance = _INSTANCE_CHANGES[name](instance, changes[name])
        return instance

    def seconds(self) -> float:
        """Estimate how long this takes on one core."""
        instance = self.instance()
        policies = tuple(policy for policy in self.policies.contents if not policy.obstacle(instance))
        measuring = budget.lp_seconds(instance) + yardstick_seconds(instance, self.against or "lp")
        return measuring + seconds_for(solve(instance), policies, self.method)


@dataclass(frozen=True)
class Plan:
    """A request for a sweep."""

    source: str | Instance
    policies: Any  # once checked, a tuple of what `find_policy` takes
    vary: Mapping[str, Any]  # once checked, a list of values for each setting
    instances: int
    method: Method
    options: dict[str, Any]
    against: str | None = None  # a yardstick, for more columns

    @property
    def settings(self) -> list[dict[str, Any]]:
        """Every combination of the varied values."""
        return [dict(zip(self.vary, values, strict=True)) for values in product(*self.vary.values())]

    @property
    def task_count(self) -> int:
        return self.instances * math.prod(map(len, self.vary.values()))

    def tasks(self) -> Iterator[Task]:
        """Yield the tasks instance by instance, so that a sweep cut short has covered every setting."""
        parcel, settings = Parcel(self.policies), self.settings
        for k in range(self.instances):
            # No two seeds share an instance, and asking for more instances keeps the first ones.
            seed = (self.method.seed * MAX_INSTANCES + k) % _EXACT_IN_A_SPREADSHEET
            own_seed = seed if isinstance(self.source, str) else None
            for at in settings:
                yield Task(self.source, self.options, at, own_seed, parcel, self.method, self.against)

    def seconds(self) -> float:
        """Estimate how long the sweep takes on one core, from the first instance at a few settings."""
        tasks = list(islice(self.tasks(), len(self.settings)))
        few = [tasks[k] for k in sorted({round(share * (len(tasks) - 1)) for share in (0, 0.3, 0.7, 1)})]
        return self.task_count * sum(task.seconds() for task in few) / len(few)


def checked(asked: Plan) -> Plan:
    """Return a request in its plain form, or raise whatever is wrong with it before any work starts."""
    source, method, options = asked.source, asked.method, asked.options
    instances = require_whole("The number of instances", asked.instances, 1, MAX_INSTANCES)
    runs = require_whole("The number of runs", method.runs, 1, limits.MAX_RUNS)
    seed = require_whole("The seed", method.seed, 0, limits.MAX_SEED)
    find_box(method.box)
    if not isinstance(source, str):
        require_instance(source)
        if options:
            raise InstanceError(f"The option {quoted(next(iter(options)))} is for a family, not an instance.")
        instances = 1
    policies, varied = _checked_policies(asked.policies), _checked_vary(source, asked.vary, options)
    against = None if asked.against is None else require_yardstick(asked.against)
    plan = Plan(source, policies, varied, instances, method._replace(runs=runs, seed=seed), options, against)
    for task in islice(plan.tasks(), len(plan.settings)):
        try:
            _check_setting(task.setting)
            task.instance()
        except InstanceError as error:
            where = f"At {in_words(task.setting)}: " if task.setting else ""
            raise InstanceError(f"{where}{error}") from None
    return plan


def cut_short(plan: Plan, tasks: int) -> Plan:
    """Return the largest plan whose tasks are the first of this one's, and at most so many."""
    if tasks >= len(plan.settings):
        return replace(plan, instances=min(tasks // len(plan.settings), plan.instances))
    vary = dict(plan.vary)
    for place, name in enumerate(vary):
        each = math.prod(len(values) for values in list(vary.values())[place + 1 :])
        vary[name] = vary[name][: max(tasks // each, 1)]
        if tasks >= each:
            break
    return replace(plan, vary=vary, instances=1)


def with_underscores(name: str) -> str:
    """Spell a setting's name as Python does. A command line or a link has hyphens."""
    return name.replace("-", "_")


def as_text(value: Any) -> str:
    """Write a setting's value as a command line takes it."""
    if isinstance(value, tuple | list):
        return ":".join(map(as_text, value))
    return "none" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def from_text(text: str) -> Any:
    """Read a setting's value: a number, a range such as 0.2:0.8, or none."""
    if ":" in text:
        return tuple(map(from_text, text.split(":")))
    if text.strip().lower() == "none":
        return None
    try:
        return int(text) if text.strip().isdecimal() else float(text)
    except ValueError:
        raise InstanceError(
            f"{quoted(text.strip())} is not a number, a range such as 0.2:0.8, or none."
        ) from None


def in_words(setting: Mapping[str, Any]) -> str:
    """Write a setting as NAME=VALUE pairs."""
    return " ".join(f"{name}={as_text(value)}" for name, value in setting.items())


def _checked_policies(policies: Any) -> tuple[Any, ...]:
    """Return the policies without repeats. Two different ones may not share a name."""
    chosen: dict[str, Any] = {}
    for choice in (
        policies if isinstance(policies, Iterable) and not isinstance(policies, str) else [policies]
    ):
        name = find_policy(choice).name
        if chosen.setdefault(name, choice) != choice:
            raise InstanceError(f"Two of the policies are named {quoted(name)}. Give each a name of its own.")
    if not chosen:
        raise InstanceError("A sweep needs at least one policy.")
    return tuple(chosen.values())


def _checked_vary(source: str | Instance, vary: Any, options: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Return a list of distinct values for each varied setting, if this source can vary them."""
    if not isinstance(vary, Mapping) or len(vary) > 2:
        raise InstanceError(f"Vary one or two settings, such as {{'patience': [1, 2]}}, not {quoted(vary)}.")
    known = list(_INSTANCE_CHANGES)
    if isinstance(source, str):
        generate(source, items=1)
        known = [*(FAMILY_OPTIONS if FAMILIES[source].layout else ["items"]), "scale", "calibration"]
    taken, kept = set(options), {}
    for name, values in vary.items():
        if not isinstance(name, str) or with_underscores(name) not in known:
            raise InstanceError(f"{quoted(name)} cannot be varied here. These can: {', '.join(known)}.")
        if with_underscores(name) in taken:
            raise InstanceError(f"The setting {quoted(name)} is given twice. Vary it or fix it, once.")
        taken.add(with_underscores(name))
        listed = (
            [*map(_plain, values)] if isinstance(values, Iterable) and not isinstance(values, str) else []
        )
        if not listed:
            raise InstanceError(f"The values of {quoted(name)} must be a list, not {quoted(values)}.")
        kept[name] = [value for place, value in enumerate(listed) if value not in listed[:place]]
    return kept


def _plain(value: Any) -> Any:
    """Turn NumPy's values into Python's, and lists into tuples."""
    plain = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    return tuple(map(_plain, plain)) if isinstance(plain, list | tuple) else plain


def _check_setting(setting: Mapping[str, Any]) -> None:
    """Check the two settings that no instance checks for itself."""
    if "calibration" in setting:
        require_whole("The number of calibration runs", setting["calibration"], 1, limits.MAX_RUNS)
    if not is_between(setting.get("probability", 1), 0, limits.MAX_NUMBER):
        raise InstanceError("The probability scale must be a number, 0 or more.")
