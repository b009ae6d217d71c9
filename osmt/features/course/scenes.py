"""The lessons' own pictures, as JSON-ready data. Each has a script in osmt/web that draws it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from osmt.evaluation.catalogue import POLICIES
from osmt.features.course import pile
from osmt.features.course.facts import Facts
from osmt.features.course.holding_back import REAL_CHANCES, hold_back
from osmt.features.course.lessons import Part
from osmt.features.theory import rounding
from osmt.formats.samples import sample
from osmt.support.palette import ACCENT, policy_colour
from osmt.support.wording import counted, number

Scene = dict[str, Any]


def scene_of(part: Part) -> Scene:
    facts, options = Facts(sample(part.sample)), dict(part.scene)
    name, title, caption = options.pop("name", "graph"), options.pop("title", ""), options.pop("caption", "")
    words = {"title": facts.fill(title) or facts.instance.name, "caption": facts.fill(caption)}
    return {"name": name} | words | _SCENES[name](facts, **options)


def _graph(facts: Facts, plan: bool = False) -> Scene:
    instance, a = facts.instance, facts.instance.arrays
    types = [
        {"name": buyer.id, "notes": [f"{number(100 * rate / instance.rounds)}% of buyers", _patience(limit)]}
        for buyer, rate, limit in zip(instance.online, a.rate, a.patience, strict=True)
    ]
    edges = [
        {"item": u, "type": v, "terms": f"{number(100 * edge.p)}% · pays {number(edge.w)}"}
        | ({"g": g, "plan": f"g = {number(g, 2)}"} if plan else {})
        for edge, u, v, g in zip(instance.edges, a.item.tolist(), a.type.tolist(), facts.lp.g, strict=True)
    ]
    return {"items": [item.id for item in instance.offline], "types": types, "edges": edges}


def _patience(limit: float) -> str:
    return f"hears {counted(int(limit), 'offer')}" if np.isfinite(limit) else "hears every offer"


def _bars(
    facts: Facts,
    rows: Sequence[dict[str, Any]],
    marks: Sequence[dict[str, str]] = (),
    axis: Sequence[float] = (0, 1),
    digits: int = 3,
    guarantees: bool = False,
) -> Scene:
    def bar(row: dict[str, Any]) -> dict[str, Any]:
        own, policy = Facts(sample(row["sample"])) if "sample" in row else facts, row.get("policy")
        return {
            "label": row.get("label") or POLICIES[row["policy"]].label,
            "note": own.fill(row.get("note", "")),
            "value": float(own.fill(row["value"])) if "value" in row else own.result[policy].ratio,
            "guarantee": own.result[policy].guarantee if guarantees else None,
            "colour": policy_colour(policy) if policy else ACCENT,
            "hidden": row.get("hidden", False),
        }

    lines = [{"label": mark["label"], "value": float(facts.fill(mark["value"]))} for mark in marks]
    return {"rows": [bar(row) for row in rows], "marks": lines, "axis": axis, "digits": digits}


def _slider(facts: Facts, edge: int, label: str, policy: str, remark: str) -> Scene:
    instance, f = facts.instance, facts.lp.f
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
    slider = {"label": label, "chances": REAL_CHANCES.tolist()}
    return slider | {"edges": edges, "ratios": held.ratio.tolist(), "landing": landing}


def _pile(facts: Facts, policies: dict[str, str], discards: bool = False) -> Scene:
    """`policies` gives each one's label. The bin for discards waits until a lesson has explained them."""
    instance = facts.instance
    dearest = int(instance.arrays.type[instance.arrays.w.argmax()])
    fates = ("sold cheaply", "discarded", "never sold", f"sold to the {instance.online[dearest].id}")
    piles = {policy: pile.pile(instance, policy) for policy in policies}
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
        "bins": [{"fate": i, "label": fates[i]} for i in pile.FATES if discards or i != pile.DISCARDED],
        "types": [buyer.id for buyer in instance.online],
        "dearest": dearest,
        "top": float(instance.arrays.w.max()),
        "buyers": [run.buyers for run in next(iter(piles.values()))],
        "lanes": lanes,
    }


def _rounding(_: Facts, g: dict[str, float], patience: int) -> Scene:
    return rounding.animation(list(g.values()), list(g), patience)


_SCENES: dict[str, Callable[..., Scene]] = {
    "graph": _graph,
    "bars": _bars,
    "slider": _slider,
    "pile": _pile,
    "rounding": _rounding,
}
