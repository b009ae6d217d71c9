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
    """List the samples' names, with the default first."""
    return tuple(
        sorted((path.stem for path in _FOLDER.glob("*.json")), key=lambda name: (name != DEFAULT, name))
    )


@cache
def sample(name: str) -> Instance:
    """Load one of the instances that ship with osmt.

    Parameters
    ----------
    name : str
        Such as "shop". An unknown name is refused with a list of the known ones.

    Returns
    -------
    Instance

    Examples
    --------
    >>> import osmt
    >>> osmt.sample("starved-edge").rounds
    10
    """
    if name not in sample_names():
        raise InstanceError(
            f"There is no sample named {quoted(name)}. The samples are {', '.join(sample_names())}."
        )
    return load(path_of_sample(name))


def path_of_sample(name: str) -> Path:
    return _FOLDER / f"{name}.json"


def name_of_sample(instance: Instance) -> str | None:
    """Find the name of the sample that this instance is, if it is one."""
    return next((name for name in sample_names() if sample(name).digest == instance.digest), None)
