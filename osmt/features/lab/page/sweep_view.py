"""The lab's first view: who wins where."""

import math
from itertools import islice
from typing import Any

import streamlit as st

from osmt.evaluation.catalogue import POLICIES
from osmt.evaluation.studies import SWEEPS
from osmt.features.editor.page import files
from osmt.features.lab import commentary, plans, recipes, sweeps
from osmt.features.lab.charts import SETTING_TITLES, caption_of, chart_of
from osmt.features.lab.page import work as lab_work
from osmt.features.lab.page.keys import Keys
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary
from osmt.formats.samples import name_of_sample
from osmt.model.generators import FAMILIES, Recipe
from osmt.model.instance import Instance
from osmt.shell import address, controls, elements, header, scripts, workload
from osmt.shell.visit import Visit
from osmt.support import limits
from osmt.support.errors import InstanceError

_OWN, _NOTHING = "instance", "none"
_SOURCES = {name: family.label for name, family in FAMILIES.items() if family.layout}
_SOURCES[_OWN] = "The chosen instance"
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
}
_MOST_VALUES = 12
# The work takes turns in short spells, so it may last longer than a job that holds its turn.
_MOST_SECONDS, _MOST_TASK_SECONDS, _MOST_ROWS = 90, 6, 20_000
_MOST_PAIRS = 400_000  # over all settings; beyond this, even the estimate would take too long


class _TooLargeError(Exception):
    pass


def draw(visit: Visit, toolbar: Any) -> None:
    keys = Keys(visit)
    side, picture = st.container(key="lab-columns").columns([2, 7], gap="medium")
    asked = _asked(visit, keys, side, toolbar)
    is_family = isinstance(asked.source, str)
    source = str(asked.source) if is_family else name_of_sample(visit.instance)
    command = recipes.sweep_command(asked, source or f"{elements.file_name(visit.instance.name)}.json")
    with picture:
        if not asked.policies:
            elements.note("Choose at least one policy.")
            return
        try:
            plan, work = lab_work.shared((command, is_family or visit.instance.digest), lambda: _begin(asked))
        except _TooLargeError as error:
            elements.note(f"{error} Ask for less under Settings, or run this command on your own computer.")
            st.code(command, language=None, wrap_lines=True)
            if source is None:
                files.download_json(visit.instance, "The instance, to keep beside it")
            return
        except InstanceError as error:
            elements.note(str(error), "error")
            return
        lab_work.follow(work, lambda batches, status: _picture(visit, plan, batches, status), "instances")
    if work.finished and work.results:
        with side:
            elements.text(caption_of(Summary(sweeps.table_of(plan, _rows(work.results)))), kind="soft")
    with toolbar:
        name = f"sweep-{source or elements.file_name(visit.instance.name)}"
        elements.download("CSV", lambda: sweeps.csv_of(plan, _rows(work.results)), f"{name}.csv")
        lines = recipes.sweep_lines(plan)
        if is_family:
            elements.python("\n".join(("import osmt", "", *lines, "")), name)
        else:
            scripts.offer(visit.instance, "sweep", lines)


def _asked(visit: Visit, keys: Keys, side: Any, toolbar: Any) -> Plan:
    """Draw the controls, and return what they ask for."""
    labels = controls.policy_labels()
    with side:
        family = keys.select("family", "Instances", _SOURCES, "uniform")
        usual = _FAMILY_VALUES
        if family == _OWN:
            usual = {plans.spelt(name): sweep.values(visit.instance) for name, sweep in SWEEPS.items()}
        titles = {name: SETTING_TITLES[name].split(" (p stops")[0] for name in usual}
        # Each kind of source has keys of its own, so that a choice for one is never a fault for the other.
        own = "own-" * (family == _OWN)
        across = keys.select(f"{own}x", "Vary", titles, "rounds")
        up = keys.select(f"{own}y", "And also, for a map", {_NOTHING: "Nothing"} | titles, _NOTHING)
        varied = [name for name in dict.fromkeys((across, up)) if name != _NOTHING]
        if len(varied) == 1:
            policies = keys.several("lineup", "Policies", labels, "attn2,attn3,plain,greedy")
        else:
            pair = (
                keys.select("first", "Policy", labels, "priced"),
                keys.select("second", "Rival", labels, "greedy"),
            )
            policies = tuple(dict.fromkeys(pair))
    with toolbar, st.popover("Settings", icon=":material/tune:"), st.container(key="lab-settings"):
        texts = {
            name: keys.values(f"{own}{name}-values", f"{titles[name]}: values", usual[name])
            for name in varied
        }
        with st.container(key="lab-numbers"):
            instances, options = (1, {}) if family == _OWN else _family_options(keys, varied)
            controls.runs(visit, f"{plans.DEFAULT_RUNS}")
            controls.seed(visit)
        methods = {True: "Exact where quick", False: "Always simulated"}
        controls.choice("Values", methods, **controls.bound(visit, "exact"))
        controls.black_box(visit, labelled=False)
    method = visit.settings.method(visit.settings.runs or plans.DEFAULT_RUNS)
    vary = {name: _values(titles[name], text) for name, text in texts.items()}
    return Plan(visit.instance if family == _OWN else family, policies, vary, instances, method, options)


def _family_options(keys: Keys, varied: list[str]) -> tuple[int, dict[str, Any]]:
    instances = keys.number("instances", "Instances", 12, 1, plans.MAX_INSTANCES)
    boxes: dict[str, tuple[Any, ...]] = {
        "items": ("Items", Recipe.items, 1, limits.MAX_ITEMS),
        "types": ("Buyer types", Recipe.types, 1, limits.MAX_TYPES),
        "density": ("Density", Recipe.density, 0.0, 1.0),
        "rounds": ("Rounds", 12, 1, limits.MAX_ROUNDS, "= types"),
        "patience": ("Patience", Recipe.patience, 1, limits.MAX_TIMEOUT, "None"),
        "item_timeout": ("Item timeout", None, 1, limits.MAX_TIMEOUT, "None"),
    }
    chosen = {name: keys.number(f"fixed-{name}", *box) for name, box in boxes.items() if name not in varied}
    return instances, {name: x for name, x in chosen.items() if x is not None or name == "patience"}


def _values(title: str, text: str) -> list[Any]:
    try:
        return [plans.from_text(part) for part in text.split(",") if part.strip()]
    except InstanceError as error:
        raise InstanceError(f"Under Settings, in the values of “{title}”: {error}") from None


def _begin(asked: Plan) -> tuple[Plan, lab_work.Work[list[sweeps.Row]]]:
    cells = math.prod(map(len, asked.vary.values()))
    if max(map(len, asked.vary.values())) > _MOST_VALUES:
        raise _TooLargeError(f"The app draws at most {_MOST_VALUES} values of a setting.")
    if cells * _largest_size(asked) > _MOST_PAIRS or asked.task_count * len(asked.policies) > _MOST_ROWS:
        raise _TooLargeError("This sweep is too large for the app.")
    plan = plans.checked(asked)
    seconds = plan.seconds()
    if seconds > min(_MOST_SECONDS, _MOST_TASK_SECONDS * plan.task_count):
        raise _TooLargeError(workload.too_long(seconds))
    return plan, lab_work.Work(map(sweeps.measure, plan.tasks()), plan.task_count)


def _largest_size(plan: Plan) -> float:
    if isinstance(plan.source, Instance):
        return len(plan.source.edges)
    sides = (plan.vary.get(name) or [plan.options.get(name)] for name in ("items", "types"))
    return math.prod(max((x for x in side if isinstance(x, int)), default=1) for side in sides)


def _rows(batches: list[list[sweeps.Row]]) -> list[sweeps.Row]:
    return [row for batch in batches for row in batch]


def _picture(visit: Visit, plan: Plan, batches: list[list[sweeps.Row]], status: lab_work.Status) -> None:
    table = sweeps.table_of(plan, _rows(batches))
    summary, is_map = Summary(table), len(plan.vary) == 2
    remarks = list(summary.remarks())
    clicked = elements.chart(
        visit, chart_of(table), 205 + 75 * len(remarks), "lab", clickable=not status.running
    )
    if isinstance(clicked, list) and clicked and clicked[0] in range(len(table)):
        _open(visit, plan, int(clicked[0]))
    if status.show_progress():
        return
    sentences = ""
    if not is_map:
        sentences = commentary.curves(summary) if summary.is_family else commentary.one_instance(summary)
    elif len(plan.policies) == 2:
        sentences = commentary.difference_map(summary)
    hint = "a cell to open a typical instance" if is_map else "a point to open its instance"
    elements.caption(f"{sentences} Click {hint}.")
    for remark in remarks:
        elements.note(remark)


def _open(visit: Visit, plan: Plan, row: int) -> None:
    task = next(islice(plan.tasks(), row // len(plan.policies), None))
    visit.open(task.instance())
    visit.settings.policies = tuple(name for name in POLICIES if name in plan.policies)
    visit.settings.view = ""
    st.switch_page(header.script_of("compare"), query_params=address.query_of(visit))
