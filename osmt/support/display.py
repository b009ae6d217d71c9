"""How a notebook finds an object's picture."""

from importlib import import_module
from typing import Any


class Displayed:
    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        # Looked up by name and only now, so that the mathematics never depends on the figures.
        return import_module("osmt.features.notebook.display").mime_bundle(self)
