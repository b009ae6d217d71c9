"""Each item's chance of being safe, as a Plotly chart."""

from osmt.evaluation.catalogue import policy_colour
from osmt.evaluation.chances import Chances, drawn_items
from osmt.figures import captions
from osmt.figures.theme import Chart, as_label, item_lines, theory_line


def safe_items(found: Chances) -> Chart:
    """Draw a thin line for each item, and the target of the policy's discards."""
    instance, colour = found.solution.instance, policy_colour(found.policy)
    y = {"title": "Chance of being safe as the round starts", "range": [0, 1.03]}
    chart = Chart(f"Safe items under {found.about.label}", {"title": "Round (t)"}, y)
    items = drawn_items(instance)
    names = [as_label(instance.offline[u].id) for u in items]
    chart.traces += item_lines(found.rounds, found.safe[:, items], names, colour, opacity=0.7)
    if found.about.safe_target:
        target = found.about.safe_target(found.box, instance.rounds)[found.rounds - 1]
        chart.traces.append(theory_line(found.rounds, target, colour, "target γ") | {"showlegend": True})
    chart.caption = captions.of_chances(found)
    if len(items) < len(instance.offline):
        chart.caption += f" A random {len(items)} of the {len(instance.offline):,} items are drawn."
    return chart
