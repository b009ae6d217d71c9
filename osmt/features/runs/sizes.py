"""An instance at another number of rounds, for the slider."""

from dataclasses import replace

from osmt.model.generators import violins
from osmt.model.instance import Instance
from osmt.support import cache

_SIZES = (2, 4, 10, 20, 50, 100, 200)


def is_violins(instance: Instance) -> bool:
    """Say whether this is the family of violins at some size, under whatever name."""
    if instance.rounds % 2 or len(instance.offline) != instance.rounds:
        return False
    return replace(violins(instance.rounds), name=instance.name, description=instance.description) == instance


def resized(instance: Instance, rounds: int | None) -> Instance:
    """Return the instance with so many rounds. The violins grow with them, and any other keeps its items."""
    if rounds is None or rounds == instance.rounds:
        return instance

    def resize() -> Instance:
        return violins(rounds + rounds % 2) if is_violins(instance) else replace(instance, rounds=rounds)

    return cache.remembered(("resized", instance.digest, rounds), resize)


def sizes_for(instance: Instance, shown: int) -> list[int]:
    """List the slider's stops: the usual ones, the instance's own, and the one that is shown."""
    usual = {size for size in _SIZES if size >= len(instance.periods)}
    return sorted(usual | {instance.rounds, shown})
