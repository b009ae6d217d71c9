"""The script that remakes the inspector's numbers. Its lines follow a definition of `instance`."""

from osmt.evaluation.chances import MOST_DRAWN_ROUNDS
from osmt.features.edges.duel import box_name
from osmt.features.edges.inspection import Inspection
from osmt.features.edges.profile import Profile
from osmt.shell.as_python import literal, run_options


def inspection(found: Inspection, edge: int, star: str, limit: bool) -> list[str]:
    """Write the lines that print each edge's rewards, and draw the pair's edges and one star."""
    offline, online, *_ = found.solution.instance.edges[edge]
    starred = f"pair[{found.pair.index(star)}]" if star in found.pair else _call(found.profiles[star])
    options = ", limit=True" if limit else ""
    return [
        "pair = [",
        *(f"    {_call(found.profiles[key])}," for key in found.pair),
        "]",
        "for edge, one, other in zip(instance.edges, pair[0].edge_rewards, pair[1].edge_rewards):",
        "    if one or other:",
        "        print(edge.online, edge.offline, one, other, one - other)",
        f'osmt.plot(pair, "edges"{options}).show()',
        f"star = {starred}",
        f"osmt.plot(star, edge=({literal(offline)}, {literal(online)})).show()",
    ]


def _call(profile: Profile) -> str:
    """Write the call of `osmt.chances` that gives this profile."""
    box = box_name(profile) if profile.about.uses_box else None
    options = run_options(profile.runs, profile.seed, box, profile.population)
    if profile.solution.instance.rounds > MOST_DRAWN_ROUNDS:
        options.append(f"most_rounds={MOST_DRAWN_ROUNDS}")
    return f"osmt.chances(instance, {literal(profile.about.name)}, {', '.join(options)})"
