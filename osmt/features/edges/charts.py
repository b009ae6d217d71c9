"""The inspector's two pictures as Plotly charts, for scripts and notebooks."""

from collections.abc import Sequence

import numpy as np

from osmt.evaluation.result import Z_95
from osmt.features.edges.duel import choose_looks, compare_edges
from osmt.features.edges.profile import Profile
from osmt.figures.theme import INK, Chart, Spec, as_label, faded, line_key, named_rows, theory_line
from osmt.support.errors import InstanceError
from osmt.support.palette import NEUTRAL
from osmt.support.wording import listed, shortened

MOST_ROWS = 24
_MOST_SPOKES = 8
_SYMBOLS = ("circle", "square", "diamond", "x", "triangle-up", "triangle-down", "cross", "star")


def edge_shares(profiles: Sequence[Profile], limit: bool = False) -> Chart:
    """Draw the share of its planned probes that each edge gets, sorted by who of the last two earns more."""
    solution, looks = profiles[0].solution, choose_looks(profiles)
    if len(profiles) > 1:
        edges = compare_edges(*profiles[-2:]).edges
        order = f"from {looks[-2].label}'s greatest lead in reward to {looks[-1].label}'s"
    else:
        edges, order = np.argsort(-profiles[0].rewards, kind="stable"), "from the most reward to the least"
    edges = edges[solution.f[edges] > 0]
    caption = f"The LP's edges run {order}."
    if len(edges) > MOST_ROWS:
        caption += f" Of {len(edges):,}, the {MOST_ROWS // 2} at each end are drawn."
        edges = np.append(edges[: MOST_ROWS // 2], edges[-MOST_ROWS // 2 :])

    ends = (solution.instance.edges[e] for e in edges)
    rows = named_rows([f"{as_label(edge.online, 14)} – {as_label(edge.offline, 14)}" for edge in ends])
    y = rows | {"showgrid": True, "tickfont": {"size": 13, "color": INK}}
    chart = Chart("Every edge", {"title": "Real probes ÷ the LP's plan f"}, y)
    chart.caption = f"{caption} {_describe_settings(profiles)}"
    for place, (profile, look) in enumerate(zip(profiles, looks, strict=True)):
        label, (shares, errors) = as_label(look.label), profile.shares()
        if floor := profile.guarantee(limit):
            line = theory_line([floor] * 2, rows["range"], look.colour, label)
            chart.traces.append(line | {"hoverinfo": "skip"})
        heights = np.arange(len(edges)) + (place - (len(profiles) - 1) / 2) * 0.4 / len(profiles)
        marker = {"color": look.colour, "size": 11, "symbol": _SYMBOLS[place % len(_SYMBOLS)]}
        bars = {
            "array": Z_95 * errors[edges],
            "color": look.colour,
            "width": 0,
            "visible": bool(profile.runs),
        }
        chart.traces.append(
            {"x": shares[edges], "y": heights, "mode": "markers", "name": label, "showlegend": True}
            | {"marker": marker, "hovertemplate": "%{x:.4f}", "error_x": bars}
        )
    promising = [profile.about.proved for profile in profiles if profile.guarantee(limit)]
    if promising:
        kinds = dict.fromkeys("guarantee" if is_proved else "paper's ratio" for is_proved in promising)
        horizon = "as n → ∞" if limit else f"for n = {solution.instance.rounds:,}"
        chart.traces.append(line_key("", f"{' or '.join(kinds)} {horizon}")[1])
    return chart


def _describe_settings(profiles: Sequence[Profile]) -> str:
    """Give the settings behind each policy, once for all that share them."""
    labels: dict[str, list[str]] = {}
    for profile in profiles:
        labels.setdefault(profile.caption, []).append(profile.about.label)
    return " ".join(f"{listed(own, len(own))}: {caption}" for caption, own in labels.items())


def star_bars(profile: Profile, edge: int) -> Chart:
    """Draw the star of an edge's buyer as bars, with a slider for the round."""
    instance, g = profile.solution.instance, profile.solution.g
    if edge not in profile.edges:
        raise InstanceError("Neither the LP nor this policy probes this edge, so it has no bars.")
    whole = profile.edges[instance.arrays.type[profile.edges] == instance.arrays.type[edge]]
    star = sorted(whole.tolist(), key=lambda e: (e != edge, -g[e], -profile.probes[e]))[:_MOST_SPOKES]
    chances = {
        name: np.array([profile.by_round(e)[name] for e in star]).T for name in ("safe", "reached", "probed")
    }
    names = [as_label(instance.edges[e].offline) for e in star]
    colour, places = choose_looks([profile])[0].colour, np.arange(len(star))

    def lengths(i: int) -> list[list[float]]:
        """Return the x of each trace in the i-th reported round."""
        reached, probed = chances["reached"][i], chances["probed"][i]
        target = np.repeat(profile.target[i] * g[star], 3)
        return [values.tolist() for values in (g[star], reached, reached, probed, target)]

    def ticks(i: int) -> list[str]:
        return [f"{name}<br>safe {safe:.2f}" for name, safe in zip(names, chances["safe"][i], strict=True)]

    def bar(name: str, offset: float, marker: Spec) -> Spec:
        look = {"type": "bar", "orientation": "h", "width": 0.24, "hovertemplate": "%{x:.4f}"}
        return look | {"name": name, "y": places + offset, "marker": marker, "showlegend": True}

    hatching = {"shape": "/", "fgcolor": colour, "bgcolor": "white"}
    upright = (places[:, None] + [0.08, 0.44, np.nan]).ravel().tolist()
    traces = [
        bar("planned g", -0.26, {"color": faded(NEUTRAL, 0.45)}),
        bar("reached", 0, {"color": faded(colour, 0.45)}),
        bar("pretended", 0.26, {"pattern": hatching}) | {"hoverinfo": "skip", "hovertemplate": None},
        bar("really probed", 0.26, {"color": colour}),
        theory_line([], [], INK, "target")
        | {"y": upright, "showlegend": bool(np.isfinite(profile.target).any())},
    ]
    steps = [
        {"label": str(t), "method": "update", "args": [{"x": lengths(i)}, {"yaxis.ticktext": ticks(i)}]}
        for i, t in enumerate(profile.rounds.tolist())
    ]
    slider = {"steps": steps, "currentvalue": {"prefix": "Round "}, "y": 1.18, "yanchor": "bottom"}
    top = 1.03 * np.nanmax([*g[star], *chances["reached"].ravel()])
    return Chart(
        f"The star of {shortened(instance.edges[edge].online)} under {profile.about.label}",
        {"title": "Chance, given that the buyer comes and the item is safe", "range": [0, top]},
        named_rows(ticks(0)),
        [trace | {"x": x} for trace, x in zip(traces, lengths(0), strict=True)],
        layout={"barmode": "overlay", "sliders": [slider]},
        caption=profile.caption
        + (f" Of {len(whole):,} edges, the likeliest are drawn." if len(whole) > len(star) else ""),
    )
