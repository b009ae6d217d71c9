"""Short scripts that remake a view's numbers. Users' names enter them only as string literals."""

import json

from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance

_MOST_ROWS = 24  # of an instance that is written out in the script


def needs_file(instance: Instance) -> bool:
    """Whether an instance is too large to write out in a script, and is no sample."""
    rows = len(instance.offline) + len(instance.online) * (1 + len(instance.periods)) + len(instance.edges)
    return rows > _MOST_ROWS and name_of_sample(instance) is None


def on_instance(instance: Instance, file: str, *lines: str) -> str:
    """Write a script that defines `instance`, reading `file` if it must, and goes on with these lines."""
    if name := name_of_sample(instance):
        return script(f'instance = osmt.sample("{name}")', *lines)
    if needs_file(instance):
        return script(f"instance = osmt.load({file!r})", *lines)
    definition = [
        "instance = osmt.Instance(",
        f"    offline={list(map(tuple, instance.offline))},  # name, timeout",
        f"    online={list(map(tuple, instance.online))},  # name, rate, timeout",
        f"    edges={list(map(tuple, instance.edges))},  # item, buyer type, p, w",
        f"    rounds={instance.rounds},",
        f"    name={instance.name!r},",
    ]
    if instance.copies:
        definition.append(f"    copies={instance.copies},")
    if instance.periods:
        definition.append(f"    periods={list(map(tuple, instance.periods))},")
    return script(*definition, ")", *lines)


def run_options(runs: int, seed: int, black_box: str | None, population: int | None) -> list[str]:
    """Write the keyword arguments that repeat a measurement. Zero runs stand for an exact evaluation."""
    options = [f"runs={runs:_}" if runs else "exact=True", f"seed={seed}"]
    if black_box is not None:
        options.append(f"black_box={literal(black_box)}")
    if population:
        options.append(f"population={population:_}")
    return options


def literal(name: str) -> str:
    """Write a name as a Python string. A user's policy or box may be named by a path, with backslashes."""
    return json.dumps(name, ensure_ascii=False)


def script(*lines: str, imports: str = "import osmt") -> str:
    """Join the imports and the lines into a script."""
    return "\n".join((imports, "", *lines, ""))
