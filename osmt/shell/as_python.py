"""Short scripts that remake a view's numbers. Users' names enter them only as string literals."""

from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance

_MOST_ROWS = 24  # of an instance that is written out in the script


def needs_file(instance: Instance) -> bool:
    rows = len(instance.offline) + len(instance.online) * (1 + len(instance.periods)) + len(instance.edges)
    return rows > _MOST_ROWS and name_of_sample(instance) is None


def on_instance(instance: Instance, file: str, *lines: str) -> str:
    """A script that defines `instance`, reading `file` if it must, and goes on with these lines."""
    if name := name_of_sample(instance):
        return script(f'instance = osmt.sample("{name}")', *lines)
    if needs_file(instance):
        return script(f"instance = osmt.load({file!r})", *lines)
    return script(
        "instance = osmt.Instance(",
        f"    offline={list(map(tuple, instance.offline))},  # name, timeout",
        f"    online={list(map(tuple, instance.online))},  # name, rate, timeout",
        f"    edges={list(map(tuple, instance.edges))},  # item, buyer type, p, w",
        f"    rounds={instance.rounds},",
        f"    name={instance.name!r},",
        *([f"    copies={instance.copies},"] if instance.copies else []),
        *([f"    periods={list(map(tuple, instance.periods))},"] if instance.periods else []),
        ")",
        *lines,
    )


def script(*lines: str, imports: str = "import osmt") -> str:
    return "\n".join((imports, "", *lines, ""))
