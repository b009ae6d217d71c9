"""What a notebook shows for an instance, a result or a trace. None of it needs an extension or a network."""

from collections.abc import Iterable, Sequence
from html import escape

from osmt.evaluation import verdicts
from osmt.evaluation.result import Result
from osmt.evaluation.trace import Trace
from osmt.features.player.export import html_of
from osmt.figures import captions, graph_figures
from osmt.model.instance import Instance
from osmt.support.wording import counted, in_full, number, shortened

_MOST_EDGES = 12  # in the table
_MOST_VERTICES = 20  # on a side of the graph


def mime_bundle(shown: Instance | Result | Trace) -> dict[str, str]:
    """Return the HTML that a notebook shows for an object, by its media type."""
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
    fits = max(len(instance.offline), len(instance.online)) <= _MOST_VERTICES
    return (
        f"<p><b>{_text(instance.name)}</b>: {instance.size_in_words}</p>"
        '<div style="display:flex;flex-wrap:wrap;gap:1em;align-items:center">'
        f"{graph_figures.as_svg(instance) if fits else ''}<div>{table}</div></div>"
        f"{_paragraphs(*instance.notices)}"
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{label}</th>" for label in header)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _paragraphs(*sentences: str) -> str:
    return "".join(f"<p>{_text(sentence)}</p>" for sentence in sentences)


def _text(words: str) -> str:
    """Escape words for a notebook, which would read what stands between two dollar signs as a formula."""
    return escape(words).replace("$", "<span>$</span>")
