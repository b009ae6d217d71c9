"""What a notebook shows for an instance, a result or a trace. None of it needs an extension or a network."""

from collections.abc import Iterable, Sequence
from html import escape

from osmt.evaluation import verdicts
from osmt.evaluation.result import Result
from osmt.evaluation.trace import Trace
from osmt.features.player.export import html_of
from osmt.figures import captions, graph
from osmt.model.instance import Instance
from osmt.support.palette import ACCENT, NEUTRAL
from osmt.support.wording import counted, in_full, number, shortened

_MOST_EDGES = 12  # in the table
_ROW, _LEFT, _RIGHT, _WIDTH = 40, 170, 330, 500  # of the graph, in pixels


def mime_bundle(shown: Instance | Result | Trace) -> dict[str, str]:
    if isinstance(shown, Trace):
        return {"text/html": _player(shown)}
    return {"text/html": _result(shown) if isinstance(shown, Result) else _instance(shown)}


def _player(trace: Trace) -> str:
    # Outputs share one page, and notebooks run their scripts unreliably, so the player gets its own page.
    return (
        f'<iframe title="One run, step by step" srcdoc="{escape(html_of(trace))}" sandbox="allow-scripts" '
        'style="width:100%;height:680px;border:0"></iframe>'
    )


def _result(result: Result) -> str:
    def estimate(mean: str, margin: str) -> str:
        if result.method == "none":
            return "–"
        return mean if result.exact else f"{mean} ± {margin}"

    row = (
        result.about.label,
        estimate(number(result.mean, 5), number(verdicts.Z_95 * result.stderr, 2)),
        estimate(f"{result.ratio:.4f}", f"{verdicts.Z_95 * verdicts.ratio_error(result):.4f}"),
        "–" if result.guarantee is None else f"{result.guarantee:.4f}",
        str(verdicts.standing(result)),
    )
    theory, remarks = "Guarantee", [*result.warnings, *result.shortfalls]
    if result.guarantee is not None and not result.proved:
        theory = "The paper's ratio"
        remarks.append(f"The proof of the paper's ratio has a gap, which {result.policy}-repaired closes.")
    table = _table(("Policy", "Mean reward", "Share of the LP", theory, "The share is"), [row])
    return table + _paragraphs(captions.of_results([result]), *remarks)


def _instance(instance: Instance) -> str:
    rows = (
        (shortened(edge.online), shortened(edge.offline), in_full(edge.p), in_full(edge.w))
        for edge in instance.edges[:_MOST_EDGES]
    )
    table = _table(("Buyer type", "Item", "Chance (p)", "Reward (w)"), rows)
    if len(instance.edges) > _MOST_EDGES:
        table += _paragraphs(f"…and {counted(len(instance.edges) - _MOST_EDGES, 'more edge')}.")
    return (
        f"<p><b>{_text(instance.name)}</b>: {instance.size_in_words}</p>"
        '<div style="display:flex;flex-wrap:wrap;gap:1em;align-items:center">'
        f"{_graph(instance) if graph.fits(instance) else ''}<div>{table}</div></div>"
        f"{_paragraphs(*instance.notices)}"
    )


def _graph(instance: Instance) -> str:
    """The figures' graph as plain SVG, since a notebook's output must need no script."""
    height = _ROW * max(len(instance.offline), len(instance.online))
    type_y, item_y, along, paths = graph.layout(instance)
    parts = []
    for path, p in zip(paths, instance.arrays.p, strict=True):
        points = " ".join(map("{:.0f},{:.1f}".format, _LEFT + (_RIGHT - _LEFT) * along, height * path))
        look = f'fill="none" stroke="{ACCENT}" opacity="0.6" stroke-width="{1 + 4 * p:.1f}"'
        parts.append(f'<path d="M{points}" {look}/>')
    sides = zip(
        (_LEFT, _RIGHT),
        (type_y, item_y),
        (instance.online, instance.offline),
        graph.notes(instance),
        strict=True,
    )
    for x, ys, rows, notes in sides:
        parts += [
            _vertex(x, height * y, str(row[0]), ", ".join(own))
            for y, row, own in zip(ys, rows, notes, strict=True)
        ]
    return (
        f'<svg width="{_WIDTH}" height="{height}" font-size="14" role="img" '
        f'aria-label="Buyer types and items, joined by edges">{"".join(parts)}</svg>'
    )


def _vertex(x: int, y: float, name: str, detail: str) -> str:
    colour, side, shift = (NEUTRAL, "end", -14) if x == _LEFT else (ACCENT, "start", 14)
    place = f'x="{x + shift}" text-anchor="{side}" fill="currentColor"'
    return (
        f'<circle cx="{x}" cy="{y:.0f}" r="7" fill="{colour}"/>'
        f'<text {place} y="{y + (-1 if detail else 5):.0f}">{escape(shortened(name, 20))}</text>'
        f'<text {place} y="{y + 13:.0f}" font-size="11" opacity="0.75">{detail}</text>'
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{label}</th>" for label in header)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _paragraphs(*sentences: str) -> str:
    return "".join(f"<p>{_text(sentence)}</p>" for sentence in sentences)


def _text(words: str) -> str:
    """A notebook would read what stands between two dollar signs as a formula."""
    return escape(words).replace("$", "<span>$</span>")
