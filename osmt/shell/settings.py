"""The one table of settings. Controls, the address, Share, captions and scripts all read it.

Share links hold these names, so a later release must go on reading each of them.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from osmt.blackbox.base import label_of
from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import FRAMEWORKS, POLICIES
from osmt.evaluation.studies import SWEEPS, Method
from osmt.model.generators import FAMILIES, Recipe
from osmt.shell.kinds import Kind, Number, Numbers, OneOf, SomeOf, Span, Text, as_text
from osmt.support import limits
from osmt.support.errors import quoted

MAX_SEED = 2**53 - 1  # a browser holds whole numbers exactly up to here
MAX_RUNS = 1_000_000
MAX_STAR, LEAST_G = 8, 0.01  # on the black box's page
OTHER_BOX = "-box"  # after a box's name, it makes a rival: the same policy with that box
INSTANCE = "the instance"  # in `resets_with`
ROUND_COUNTS = (1, 2, 3, 5, 10, 20, 50, 100, 1000, None)
R_FORMULAS = {"uniform": "1 − x/2", "weighted": "(1 − e⁻ˣ)/x"}


class Key(NamedTuple):
    """The description of one setting."""

    label: str
    kind: Kind
    default: Any
    page: str  # an address at which its control stands, or nothing if it has none
    resets_with: tuple[str, ...] = ()  # what it is about; those keys come before it in the table


def _policies() -> dict[str, str]:
    return {name: policy.label for name, policy in POLICIES.items()}


def box_title(name: str) -> str:
    """Return a black box's name as a menu shows it."""
    return f"{name.capitalize()} box" if name in R_FORMULAS else label_of(BOXES[name])


def about_R(name: str) -> str:
    """Say what R(x) is for a black box."""
    return f"R(x) = {R_FORMULAS[name]}" if name in R_FORMULAS else f"R(x) as {box_title(name)} has it"


def _boxes() -> dict[str, str]:
    """Label the boxes that the server was started with. Taking any other module:object would import it."""
    return {name: box_title(name) for name in BOXES}


def rival_titles() -> dict[str, str]:
    """Label all that a policy can be set against: every policy, and itself with any box."""
    return _policies() | {name + OTHER_BOX: title for name, title in _boxes().items()}


def _shapes() -> dict[str, str]:
    """Label each box by its formula for R, or by its name if it has none."""
    return {name: R_FORMULAS.get(name) or box_title(name) for name in BOXES}


def _switch(off: str, on: str) -> OneOf:
    return OneOf({False: off, True: on})


def _named(*names: str) -> OneOf:
    """Make a choice among names whose labels belong to their page."""
    return OneOf({name: name for name in names})


_NAME = Text(r"[\w-]{0,60}", "a short name")
_CHANCE = Number(0.0, 1.0)
_TIMEOUT = Number(1, limits.MAX_TIMEOUT, "No limit")
_STOPPED = Number(1, 10**6, "Not stopped")
_WORDS = {"plain": "Plain", "lp": "With the LP", "box": "With the box", "all": "All"}
_YARDSTICKS = {"lp": "The LP", "sequence-lp": "Sequence LP", "offline": "Offline", "optimal": "Optimal"}
_RUN = (INSTANCE, "policy", "versus", "box", "seed", "run")
_RECIPE: dict[str, tuple[str, Kind]] = {
    "items": ("Items", Number(1, limits.MAX_ITEMS)),
    "types": ("Buyer types", Number(1, limits.MAX_TYPES)),
    "density": ("Density", _CHANCE),
    "rounds": ("Rounds", Number(1, limits.MAX_ROUNDS, "Auto")),
    "patience": ("Patience", _TIMEOUT),
    "item_timeout": ("Item timeout", _TIMEOUT),
    "periods": ("Periods", Number(1, limits.MAX_PERIODS)),
}
_RANDOM_RECIPE: dict[str, tuple[str, Kind]] = _RECIPE | {
    "p": ("Chance (p)", Span(0.0, 1.0)),
    "w": ("Reward (w)", Span(0.0, 100.0)),
    "rate_spread": ("Spread of rates", _CHANCE),
    "copies": ("Copies", Span(1, 20)),
    "seed": ("Seed", Number(0, MAX_SEED)),
}
_FAMILY_SETTINGS = (*_RECIPE, "p", "w", "rate_spread", "copies", "scale")
_INSTANCE_SETTINGS = tuple(name.replace("-", "_") for name in SWEEPS)
_SOURCES = {name: family.label for name, family in FAMILIES.items() if family.layout}
_VALUES = Text(".{0,200}", "a short list")
_OWN_SWEEP, _MAP, _SEARCH = "lab?family=instance", "lab?y=patience", "lab?view=worst"
_CLAIM, _PROOFS = "black_box?view=properties", "theory?view=proofs"
_EDGES = "compare?view=edges"

KEYS = {
    "view": Key("View", _NAME, "", ""),  # a page shows its first view unless this names another of its own
    "lesson": Key("Lesson", _NAME, "", "learn"),
    "part": Key("Part", Number(1, 99), 1, "learn", ("lesson",)),
    "route": Key("Route", _NAME, "", "learn"),
    "deal": Key("Deal", Number(0, MAX_SEED, "The first"), None, "learn"),
    # How policies are evaluated.
    "policies": Key("Policies", SomeOf(_policies), FRAMEWORKS, "compare"),
    "seed": Key("Seed", Number(0, MAX_SEED), 0, "compare"),
    "box": Key("Black box", OneOf(_boxes), "uniform", "compare"),
    "runs": Key("Runs", Number(2, MAX_RUNS, "Automatic"), None, "compare"),
    "exact": Key("Values", OneOf({True: "Exact where quick", False: "Always simulated"}), True, "compare"),
    "population": Key("Calibration runs", Number(1, MAX_RUNS, "Automatic"), None, "compare", (INSTANCE,)),
    "limit": Key("Theory", _switch("For this n", "In the limit"), False, "compare"),
    "yardstick": Key("Yardstick", OneOf(_YARDSTICKS), "lp", "compare"),
    # Compare's inspector of edges, which also uses `edge`.
    "one": Key("Policy", OneOf(_policies), None, _EDGES),
    "rival": Key("Rival", OneOf(rival_titles), None, _EDGES),
    "star": Key("The star's policy", _named("plain", *FRAMEWORKS, "one", "rival"), None, _EDGES),
    "round": Key("Round", Number(1, limits.MAX_ROUNDS), None, _EDGES, (INSTANCE,)),
    # The player.
    "policy": Key("Policy", OneOf(_policies), "attn3", "step"),
    "versus": Key("Second policy", OneOf(lambda: {"": "None"} | _policies()), "", "step"),
    "run": Key("Run number", Number(0, limits.MAX_RUNS - 1), 0, "step"),
    "words": Key("Terms and formulas", OneOf(_WORDS), "all", "step"),
    "predict": Key("Predict", _switch("Off", "On"), False, "step"),
    "python": Key("Python", _switch("Off", "On"), False, "step"),
    "speed": Key("Speed", OneOf({x: f"{x}×" for x in (0.5, 1, 2, 4, 16)}), 1, "step"),
    "step": Key(
        "Step", Text(r"\d{0,7}|sale|pretend|discard", "a step, sale, pretend or discard"), "", "step", _RUN
    ),
    # Many runs. The place is the number of runs, and after a point the buyers that the last of them has had.
    "size": Key("Rounds (n)", Number(1, limits.MAX_ROUNDS, "The instance's"), None, "runs", (INSTANCE,)),
    "played": Key(
        "Runs played",
        Text(r"(\d{1,8}(\.\d{1,5})?)?", "a number of runs"),
        "",
        "runs",
        (INSTANCE, "size", "runs"),
    ),
    # The editor and the LP.
    "random_family": Key(
        "Family", OneOf({name: f.label for name, f in FAMILIES.items()}), "uniform", "instance"
    ),
    **{
        f"random_{name}": Key(label, kind, getattr(Recipe, name), "instance")
        for name, (label, kind) in _RANDOM_RECIPE.items()
    },
    "plan": Key("LP's plan", _switch("Off", "On"), True, "instance"),
    "select": Key(
        "Selected", Text(r"((type|item|edge)-[1-9]\d{0,6})?", "such as item-3"), "", "lp", (INSTANCE,)
    ),
    "constraint": Key("Priced row", Number(1, 10**5, "None"), None, "lp", (INSTANCE,)),
    "item": Key("Item", Number(1, limits.MAX_ITEMS), None, "lp?view=prices", (INSTANCE,)),
    # Theory.
    "shape": Key(
        "R(x): the share under competition x",
        OneOf(lambda: _shapes() | {"own": "Shape it"}),
        "uniform",
        "theory",
    ),
    "heights": Key("R", Numbers(_CHANCE, 5, 5), (1.0, 0.875, 0.75, 0.625, 0.5), "theory?shape=own"),
    "alpha": Key("α: the share whatever the competition", _CHANCE, None, "theory"),
    "n": Key("Rounds (n)", OneOf({n: str(n or "∞") for n in ROUND_COUNTS}), None, "theory"),
    "ladder": Key("Curves", _switch("The three", "With ceilings"), False, "theory"),
    "sample-size": Key("How many runs does calibration need?", _switch("Folded", "Open"), False, "theory"),
    "proof": Key(
        "Proof",
        _named("plain", *FRAMEWORKS, "attn3-repaired", "two-sided", "two-sided-tight"),
        "plain",
        _PROOFS,
    ),
    "edge": Key("Edge", Number(1, limits.MAX_EDGES, "None"), None, _PROOFS, (INSTANCE,)),
    "g": Key("Planned (g)", Numbers(Number(LEAST_G, 1.0), 1, MAX_STAR), (0.7, 0.5, 0.4, 0.4), "black_box"),
    "p": Key("Chance (p)", Numbers(_CHANCE, 1, MAX_STAR), (0.45, 0.3, 0.15, 0.1), "black_box"),
    "patience": Key("Patience", Number(1, MAX_STAR), 2, "black_box"),
    "claimed-shape": Key("Claimed R(x)", OneOf(_shapes), None, _CLAIM, ("box",)),
    "claimed-alpha": Key("Claimed α", _CHANCE, None, _CLAIM, ("box",)),
    # Sweeps. Each kind of source has its own keys, so that a choice for one is never a fault for the other.
    "family": Key("Instances", OneOf(_SOURCES | {"instance": "The chosen instance"}), "uniform", "lab"),
    "x": Key("Vary", _named(*_FAMILY_SETTINGS), "rounds", "lab"),
    "y": Key("And also, for a map", _named("none", *_FAMILY_SETTINGS), "none", "lab"),
    "own-x": Key("Vary", _named(*_INSTANCE_SETTINGS), "rounds", _OWN_SWEEP),
    "own-y": Key("And also, for a map", _named("none", *_INSTANCE_SETTINGS), "none", _OWN_SWEEP),
    **{f"{name}-values": Key("Values", _VALUES, "", f"lab?x={name}") for name in _FAMILY_SETTINGS},
    **{
        f"own-{name}-values": Key("Values", _VALUES, "", f"{_OWN_SWEEP}&own-x={name}")
        for name in _INSTANCE_SETTINGS
    },
    "lineup": Key("Policies", SomeOf(_policies), (*FRAMEWORKS, "plain"), "lab"),
    "first": Key("Policy", OneOf(_policies), "priced", _MAP),
    "second": Key("Rival", OneOf(_policies), "greedy", _MAP),
    "instances": Key("Instances", Number(1, 100_000), 12, "lab"),
    **{
        f"fixed-{name}": Key(label, kind, 12 if name == "rounds" else getattr(Recipe, name), "lab?x=p")
        for name, (label, kind) in _RECIPE.items()
    },
    "fixed-copies": Key("Copies", Number(1, limits.MAX_COPIES), 1, "lab?x=p"),
    # The sweep's own settings, while one of its points is open under Compare.
    "sweep-seed": Key("Seed", Number(0, MAX_SEED, "None"), None, ""),
    "sweep-runs": Key("Runs", Number(2, MAX_RUNS, "Automatic"), None, ""),
    "sweep-stopped": Key("Stopped after", _STOPPED, None, ""),
    "sweep-instance": Key("Instance", _NAME, "", "", (INSTANCE,)),
    # The search. Within these limits, one evaluation is short enough for a shared server.
    "target": Key("Policy", OneOf(_policies), "attn2", _SEARCH),
    "against": Key("Yardstick", OneOf(_YARDSTICKS | {"lp": "Against the LP"}), "lp", _SEARCH),
    "sides": Key("Item timeouts", OneOf({1: "No item timeouts", 2: "Item timeouts"}), 1, _SEARCH),
    "most-items": Key("Items, at most", Number(1, 4), 2, _SEARCH),
    "most-types": Key("Types, at most", Number(1, 4), 3, _SEARCH),
    "most-copies": Key("Copies, at most", Number(1, 4), 1, _SEARCH),
    "rounds": Key("Rounds", Number(1, 30), 10, _SEARCH),
    "periods": Key("Periods", Number(1, 4), 1, _SEARCH),
    "tries": Key("Instances to try", Number(40, 3_000), 800, _SEARCH),
}
_LAB_WORK = (
    INSTANCE,
    "view",
    "seed",
    "box",
    "runs",
    "exact",
    "yardstick",
    *(n for n, key in KEYS.items() if key.page.startswith("lab")),
)
KEYS["stopped"] = Key("Stopped after", _STOPPED, None, "", _LAB_WORK)


class Settings:
    """A value for each key, as `settings.seed` or `settings["own-x"]`."""

    def __init__(self) -> None:
        vars(self).update({name: key.default for name, key in KEYS.items()})

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __setitem__(self, name: str, value: Any) -> None:
        if value != self[name]:
            vars(self)[name] = value
            self.reset_with(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and vars(self) == vars(other)

    def reset_with(self, changed: str) -> None:
        """Put back to its default every setting that is about the thing that has changed."""
        for name, key in KEYS.items():
            if changed in key.resets_with:
                self[name] = key.default

    def method(self, runs: int) -> Method:
        """Return how policies are to be evaluated, with this many runs."""
        return Method(runs, self.seed, self.box, self.exact)

    def as_query(self) -> dict[str, str]:
        """Write the settings that differ from their defaults, as an address holds them."""
        return {name: as_text(value) for name, value in vars(self).items() if value != KEYS[name].default}

    def adopt(self, query: Mapping[str, str]) -> list[str]:
        """Take every setting that can be read, and say why the others cannot."""
        messages = []
        for name, key in KEYS.items():
            try:
                if name in query:
                    self[name] = key.kind.read(query[name])
            except ValueError:
                cause = f"It must be {key.kind.rule}, not {quoted(query[name])}."
                messages.append(f"The link's setting '{name}' was left out. {cause}")
        return messages
