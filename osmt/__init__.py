"""Online stochastic matching with timeouts. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import Any

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.boxes import UniformBox
from osmt.blackbox.properties import check_black_box
from osmt.blackbox.rounding import gkps
from osmt.evaluation.bounds import bounds
from osmt.evaluation.chances import chances
from osmt.evaluation.prices import prices
from osmt.evaluation.result import Result
from osmt.evaluation.simulate import simulate
from osmt.evaluation.trace import Trace, trace
from osmt.evaluation.yardsticks import yardsticks
from osmt.formats import from_networkx, load, save, to_networkx
from osmt.formats.samples import sample
from osmt.model.arrival import Arrival
from osmt.model.generators import generate
from osmt.model.instance import BuyerType, Edge, Instance, Item
from osmt.model.lp import solve
from osmt.model.stock import Period
from osmt.support.errors import InstanceError

__version__ = "1.3.0"
__all__ = [
    "Arrival",
    "BlackBox",
    "BuyerType",
    "Edge",
    "Game",
    "Instance",
    "InstanceError",
    "Item",
    "Period",
    "Star",
    "UniformBox",
    "bounds",
    "chances",
    "check_black_box",
    "from_networkx",
    "generate",
    "gkps",
    "load",
    "plot",
    "prices",
    "sample",
    "save",
    "simulate",
    "solve",
    "sweep",
    "to_networkx",
    "trace",
    "worst_case",
    "yardsticks",
]

# These bring pandas or Plotly with them, so they are loaded on first use.
_LOADED_LATER = {
    "Game": "osmt.features.game",
    "plot": "osmt.features.notebook.plot",
    "sweep": "osmt.features.lab.sweeps",
    "worst_case": "osmt.features.lab.worst",
}


def __getattr__(name: str) -> Any:
    if name not in _LOADED_LATER:
        raise AttributeError(f"module 'osmt' has no attribute {name!r}")
    return getattr(import_module(_LOADED_LATER[name]), name)


def _show_in_notebook(shown: Instance | Result | Trace, **_: Any) -> dict[str, str]:
    """Return the picture that Jupyter shows for an object, loading the figures only now."""
    from osmt.features.notebook.display import mime_bundle

    return mime_bundle(shown)


# Attached here, above every layer, so that the mathematics never imports the figures.
for _kind in (Instance, Result, Trace):
    _kind._repr_mimebundle_ = _show_in_notebook  # type: ignore[union-attr]
