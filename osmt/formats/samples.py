"""The instances that ship with osmt."""

from functools import cache
from pathlib import Path

from osmt.formats import load
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted
from osmt.support.paths import APP_FOLDER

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
    return load(path_of_sample(name))


def path_of_sample(name: str) -> Path:
    return _FOLDER / f"{name}.json"


def name_of_sample(instance: Instance) -> str | None:
    return next((name for name in sample_names() if sample(name).digest == instance.digest), None)
