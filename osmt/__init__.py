"""Online stochastic matching with timeouts. The names in `__all__` are the whole public API."""

from osmt.blackbox.base import BlackBox, Star
from osmt.blackbox.properties import check_black_box
from osmt.blackbox.rounding import gkps
from osmt.errors import InstanceError
from osmt.formats import from_networkx, load, save, to_networkx
from osmt.generators import generate
from osmt.instance import BuyerType, Edge, Instance, Item
from osmt.lp import solve
from osmt.samples import sample
from osmt.simulation.bounds import bounds
from osmt.simulation.simulate import simulate
from osmt.simulation.trace import trace

__version__ = "1.0.0"
__all__ = [
    "BlackBox",
    "BuyerType",
    "Edge",
    "Instance",
    "InstanceError",
    "Item",
    "Star",
    "bounds",
    "check_black_box",
    "from_networkx",
    "generate",
    "gkps",
    "load",
    "sample",
    "save",
    "simulate",
    "solve",
    "to_networkx",
    "trace",
]
