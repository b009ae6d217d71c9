"""The data of the lessons' own pictures. Each function's options are keys of a part's `scene`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from osmt.blackbox.boxes import BOXES
from osmt.evaluation.catalogue import POLICIES, policy_colour
from osmt.evaluation.verdicts import Z_95
from osmt.features.course.facts import Facts, known_policy
from osmt.features.course.holding_back import REAL_CHANCES, hold_back
from osmt.features.course.pile import DISCARDED, FATES, runs_of
from osmt.features.theory import proof_picture
from osmt.features.theory.proofs import PROOFS
from osmt.features.theory.rounding import animation
from osmt.formats.samples import sample
from osmt.model.instance import Instance
from osmt.support.errors import InstanceError, quoted, require_whole
from osmt.support.palette import ACCENT
from osmt.support.wording import counted, number

_MOST_CARDS, _MOST_HELD_ITEMS, _MOST_PERIODS = 12, 8, 3

Scene = dict[str, Any]


def graph(facts: Facts, plan: bool = False) -> Scene:
    """Return the instance's graph, with the LP's g on each edge if `plan` is set."""
    instance, a = facts.instance, facts.instance.arrays
    if max(len(instance.offline), len(instance.online)) > _MOST_CARDS:
        raise InstanceError(f"A graph shows up to {_MOST_CARDS} items and buyer types. Choose another scene.")
    items = [f"{u} × {instance.copies[u]:,}" if u in instance.copies else u for u, *_ in instance.offline]
    types = [
        {"name": buyer.id, "notes": [*_arrivals(instance, v), _patience(a.patience[v])]}
        for v, buyer in enumerate(instance.online)
    ]
    edges = [
        {"item": u, "type": v, "terms": f"{number(100 * edge.p)}%, pays {number(edge.w)}"}
        | ({"g": g, "plan": f"g = {number(g, 2)}"} if plan else {})
        for edge, u, v, g in zip(instance.edges, a.item.tolist(), a.type.tolist(), facts.lp.g, strict=True)
    ]
    return {"items": items, "types": types, "edges": edges}


def _arrivals(instance: Instance, v: int) -> list[str]:
    """Say how often buyers of type v come."""
    chances = [f"{number(100 * chance)}%" for chance in instance.arrays.arrival[:, v]]
    if not instance.has_periods:
        return [f"{chances[0]} of buyers"]
    if len(chances) > _MOST_PERIODS:
        return [f"{number(100 * instance.arrays.rate[v] / instance.rounds)}% of all buyers"]
    return [
        ", ".join(f"{period.name} {chance}" for period, chance in zip(instance.periods, chances, strict=True))
    ]


def _patience(limit: float) -> str:
    return f"hears {counted(int(limit), 'offer')}" if np.isfinite(limit) else "hears every offer"


def bars(
    facts: Facts,
    rows: Sequence[dict[str, Any]],
    marks: Sequence[dict[str, str]] = (),
    axis: Sequence[float] = (0, 1),
    digits: int = 3,
    guarantees: bool = False,
    measure: str = "share of the LP's value",
) -> Scene:
    """Return a bar for each row: a policy's ratio, a yardstick or a given value."""
    if len(axis) != 2 or not -1e15 < axis[0] < axis[1] < 1e15:
        raise InstanceError("The axis must be two numbers, the lower one first.")
    require_whole("The number of digits", digits, 0, 10)

    def bar(row: dict[str, Any]) -> dict[str, Any]:
        own = Facts(sample(row["sample"])) if "sample" in row else facts
        policy = known_policy(row["policy"]) if "policy" in row else None
        if not policy and not ("label" in row and row.keys() & {"value", "yardstick"}):
            raise InstanceError("A row needs a 'policy', or else a 'label' and a 'value' or a 'yardstick'.")
        value, high = _span_of(row, own)
        return {
            "label": row.get("label") or POLICIES[row["policy"]].label,
            "note": own.fill(row.get("note", "")),
            "value": value,
            "high": high,
            "guarantee": own.result[policy].guarantee if guarantees and policy else None,
            "proved": not policy or POLICIES[policy].proved,
            "colour": policy_colour(policy) if policy else ACCENT,
            "hidden": row.get("hidden", False),
        }

    lines = [{"label": mark["label"], "value": facts.number(mark["value"])} for mark in marks]
    return {
        "rows": [bar(row) for row in rows],
        "marks": lines,
        "axis": axis,
        "digits": digits,
        "measure": measure,
    }


def _span_of(row: dict[str, Any], facts: Facts) -> tuple[float, float]:
    """Return a bar's least and greatest value, which differ for a yardstick that is not known exactly."""
    if "yardstick" in row:
        low, high, stderr = facts.yardstick[row["yardstick"]]
        lp_value = facts.lp.value or 1.0
        return (low - Z_95 * stderr) / lp_value, min((high + Z_95 * stderr) / lp_value, 1.0)
    value = facts.number(row["value"]) if "value" in row else facts.result[row["policy"]].ratio
    return value, value


def slider(facts: Facts, edge: int, label: str, policy: str, remark: str) -> Scene:
    """Return each edge's share of its plan as one edge is held back, and where a policy lands."""
    instance, f = facts.instance, facts.lp.f
    require_whole("The edge", edge, 0, len(f) - 1)
    if (
        instance.two_sided
        or not instance.is_classic
        or len(instance.offline) > _MOST_HELD_ITEMS
        or f[edge] == 0
    ):
        raise InstanceError(
            f"A slider needs an edge that the LP uses, and up to {_MOST_HELD_ITEMS} items with no timeouts, "
            "copies or periods."
        )
    held, result = hold_back(facts.lp, edge), facts.result[policy]
    edges = [
        {
            "label": f"{instance.edges[e].online} – {instance.edges[e].offline}",
            "note": f"{facts.share[e]:.1%} of the LP's value",
            "held": e == edge,
            "shares": (held.probes[e] / f[e]).tolist(),
            "landing": result.probes[e] / f[e],
        }
        for e in np.flatnonzero(f).tolist()
    ]
    # The held edge is alone on its star, and the policy keeps every item equally safe. So this is its reach.
    chance = result.probes[edge] / (f[edge] * result.safe.mean())
    landing = {
        "label": result.about.label,
        "colour": policy_colour(policy),
        "chance": chance,
        "ratio": result.ratio,
        "text": f"{result.about.label} (dashed) offers {chance:.0%} of the time, on average. {remark}",
    }
    control = {"label": label, "chances": REAL_CHANCES.tolist()}
    return control | {"edges": edges, "ratios": held.ratio.tolist(), "landing": landing}


def pile(facts: Facts, policies: dict[str, str], discards: bool = False) -> Scene:
    """Return many runs of each policy, sorted by what became of the one item.

    `policies` gives each one's label. The bin for discards waits until a lesson has explained them.
    """
    instance = facts.instance
    if len(instance.offline) != 1 or instance.copies or not instance.edges:
        raise InstanceError("A pile needs an instance with one copy of one item, and an edge.")
    dearest = int(instance.arrays.type[instance.arrays.w.argmax()])
    fates = ("sold cheaply", "discarded", "never sold", f"sold to the {instance.online[dearest].id}")
    piles = {policy: runs_of(instance, known_policy(policy)) for policy in policies}
    lanes = [
        {
            "label": label,
            "colour": policy_colour(policy),
            "exact": facts.result[policy].mean,
            "runs": [(run.fate, run.reward) for run in piles[policy]],
        }
        for policy, label in policies.items()
    ]
    return {
        "bins": [{"fate": i, "label": fates[i]} for i in FATES if discards or i != DISCARDED],
        "types": [buyer.id for buyer in instance.online],
        "dearest": dearest,
        "top": float(instance.arrays.w.max()),
        "buyers": [run.buyers for run in next(iter(piles.values()))],
        "lanes": lanes,
    }


def proof(facts: Facts, proof: str = "plain", edge: int | None = None) -> Scene:
    """Return the proofs' picture, with one of the instance's edges laid over it if one is named."""
    if proof not in PROOFS:
        raise InstanceError(f"There is no proof named {quoted(proof)}. There are {', '.join(PROOFS)}.")
    own, box = None, BOXES["uniform"]
    if edge is not None:
        edge = require_whole("The edge", edge, 0, len(facts.instance.edges) - 1)
        own = proof_picture.own_curves(facts.instance, edge, list(PROOFS))
    return proof_picture.scene(proof, box.alpha, box.R, own)


def rounding(_: Facts, g: dict[str, float], patience: int) -> Scene:
    """Return the animation of GKPS rounding on the named chances g."""
    if not (all(0 < chance <= 1 for chance in g.values()) and sum(g.values()) <= patience + 1e-9):
        raise InstanceError("Each g must be above 0 and at most 1, and their sum at most the patience.")
    return animation(list(g.values()), list(g), patience)
