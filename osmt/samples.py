"""The instances that ship with osmt."""

from functools import cache

from osmt import formats
from osmt.errors import InstanceError, quoted
from osmt.instance import Instance
from osmt.paths import APP_FOLDER

DEFAULT = "shop"
_FOLDER = APP_FOLDER / "sample_instances"


@cache
def sample_names() -> tuple[str, ...]:
    return tuple(
        sorted((path.stem for path in _FOLDER.glob("*.json")), key=lambda name: (name != DEFAULT, name))
    )


@cache
def sample(name: str) -> Instance:
    """A sample by its name, such as "shop"."""
    if name not in sample_names():
        raise InstanceError(
            f"There is no sample named {quoted(name)}. The samples are {', '.join(sample_names())}."
        )
    return formats.load(_FOLDER / f"{name}.json")


def name_of_sample(instance: Instance) -> str | None:
    return next((name for name in sample_names() if sample(name).digest == instance.digest), None)
