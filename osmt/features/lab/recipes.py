"""The command and the Python that remake a sweep or a search outside the app."""

import shlex
from collections.abc import Mapping
from typing import Any

from osmt.features.lab.plans import Plan, as_text
from osmt.features.lab.worst import Search


def sweep_command(plan: Plan, source: str) -> str:
    """Write the command for a sweep. `source` names the family, the sample or the instance's file."""
    words = ["osmt", "sweep", source]
    for name, values in plan.vary.items():
        words += ["--vary", f"{name}={','.join(map(as_text, values))}"]
    for policy in plan.policies:
        words += ["--policy", policy]
    return shlex.join([*words, *_flags(_sweep_options(plan)), "-o", "sweep.csv"])


def sweep_lines(plan: Plan) -> list[str]:
    """Write the Python for a sweep. For a given instance, the lines follow a definition of `instance`."""
    source = repr(plan.source) if isinstance(plan.source, str) else "instance"
    shown = "share_low" if plan.against else "ratio"
    return [
        "table = osmt.sweep(",
        f"    {source}, {list(plan.policies)}, vary={dict(plan.vary)},",
        f"    {_keywords(_sweep_options(plan))},",
        ")",
        f"print(table.groupby({[*plan.vary, 'policy']}, dropna=False).{shown}.mean().to_string())",
        "osmt.plot(table).show()",
    ]


def search_command(search: Search) -> str:
    """Write the command for a search."""
    flags = _flags(_search_options(search))
    return shlex.join(["osmt", "worst", "--policy", search.policy, *flags, "-o", "worst.json"])


def search_lines(search: Search, stopped: int | None = None) -> list[str]:
    """Write the Python for a search.

    A search shares its effort out in advance, so one that was stopped is the start of a whole one.
    """
    so_far = f"print(min(found.history[:{stopped}]))  # the record where it was stopped"
    return [
        f"found = osmt.worst_case({search.policy!r}, {_keywords(_search_options(search))})",
        *([so_far] if stopped else []),
        "print(found.ratio, found.guarantee)",
        'osmt.save(found.instance, "worst.json")',
    ]


def _sweep_options(plan: Plan) -> dict[str, Any]:
    runs, seed, box, exact, _ = plan.method
    family = {"instances": plan.instances} | plan.options if isinstance(plan.source, str) else {}
    against = {"against": plan.against} if plan.against else {}
    return family | {"runs": runs, "seed": seed, "black_box": box, "exact": exact} | against


def _search_options(search: Search) -> dict[str, Any]:
    effort = {"evaluations": search.evaluations, "seed": search.seed, "black_box": search.box_choice}
    return search.shape.options() | {"against": search.against} | effort


def _keywords(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())


def _flags(options: Mapping[str, Any]) -> list[str]:
    """Write options as a command line's words. True is a bare flag, and False is left out."""
    words = []
    for name, value in options.items():
        if value is not False:
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [as_text(value)])]
    return words
