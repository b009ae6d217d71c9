"""The LP and its dual as a LaTeX document. Every name in it is escaped, and so stays text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from osmt.features.lp.program import RULES, written_rows
from osmt.model.lp import BOUNDS, Constraint, Solution

_PREAMBLE = r"""% Names that are not in Latin letters need LuaLaTeX or XeLaTeX, and a font that has them.
\documentclass{article}
\usepackage{amsmath,iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\fi
\allowdisplaybreaks
\newcommand{\edge}[3]{#1_{\text{#2}}^{\text{#3}}} % a letter, an item and a buyer type
\newcommand{\vertex}[2]{#1_{\text{#2}}}
\begin{document}"""
_ESCAPES = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}"}
    # TeX would curl these, or join them with their neighbours.
    | {"`": r"\textasciigrave{}", "'": r"\textquotesingle{}", "-": "-{}", ",": ",{}"}
)
_LINE_LETTERS = 56  # of names and numbers, which is about what fits across a page
_DISPLAY_LINES = 200  # TeX holds a whole display in its memory

Term = tuple[float, str]  # a coefficient and a variable


def document(solution: Solution) -> str:
    """Write an instance's LP and its dual, each with the optimal value."""
    instance, rows = solution.instance, written_rows(solution)
    f = [rf"\edge{{f}}{{{_escaped(edge.offline)}}}{{{_escaped(edge.online)}}}" for edge in instance.edges]
    worth = [edge.w * edge.p for edge in instance.edges]

    lines = [_PREAMBLE, rf"\section*{{{_escaped(instance.name)}}}", r"\subsection*{The LP}"]
    lines += [r"An edge is probed $f \ge 0$ times in a run, on average. Maximise"]
    lines += _display(_sum(list(zip(worth, f, strict=True))))
    for family, own in groupby(rows, lambda row: row[0].family):
        inequalities = []
        for constraint, terms in own:
            if terms:
                left = [(coefficient, f[e]) for coefficient, e in terms]
                inequalities += _sum(left, rf" \le {_number(constraint.capacity)}")
        if inequalities:
            lines += [f"{RULES[family].words}:", *_display(inequalities)]
    lines += [f"The maximum is ${_number(solution.value)}$."]

    columns: list[list[Term]] = [[] for _ in f]
    for constraint, terms in rows:
        for coefficient, e in terms:
            columns[e].append((coefficient, _dual_variable(constraint)))
    lines += [r"\subsection*{Its dual}", "Each constraint has a price, which is at least $0$. Minimise"]
    lines += _display(_sum([(c.capacity, _dual_variable(c)) for c, terms in rows if terms]))
    if columns:
        covers = (_sum(column, rf" \ge {_number(x)}") for column, x in zip(columns, worth, strict=True))
        lines += ["The prices cover what a probe of each edge earns:"]
        lines += _display([line for cover in covers for line in cover])
    lines += [f"The minimum is ${_number(solution.dual_value)}$.", r"\end{document}"]
    return "\n".join(lines) + "\n"


def _escaped(name: str) -> str:
    """Turn a name into LaTeX that prints it."""
    return "".join(letter if letter.isprintable() else " " for letter in name).translate(_ESCAPES)


def _dual_variable(constraint: Constraint) -> str:
    letter = RULES[constraint.family].letter
    names = (name for name in (constraint.offline, constraint.online) if name is not None)
    command = "edge" if constraint.family == BOUNDS else "vertex"
    return rf"\{command}{{{letter}}}" + "".join(f"{{{_escaped(name)}}}" for name in names)


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.7g}".partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _sum(terms: Sequence[Term], ending: str = "") -> list[str]:
    """Write a sum as lines of a display, with `ending` after its last term."""
    lines: list[list[str]] = []
    room = 0
    for coefficient, variable in terms:
        factor = "" if coefficient == 1 else rf"{_number(coefficient)}\,"
        # The names are small, and one stands above the other.
        width = len(factor) + 3 + 0.7 * max(map(len, variable.split("}{")[1:]))
        if width > room:
            lines.append([])
            room = _LINE_LETTERS
        lines[-1].append(factor + variable)
        room -= round(width)
    first, *rest = [" + ".join(line) for line in lines] or ["0"]
    written = [f"&{first}", *(rf"&\quad + {line}" for line in rest)]
    written[-1] += ending
    return written


def _display(lines: Sequence[str]) -> Iterator[str]:
    """Yield the source of these lines, set one under another."""
    for start in range(0, len(lines), _DISPLAY_LINES):
        yield r"\begin{align*}"
        yield " \\\\\n".join(f"  {line}" for line in lines[start : start + _DISPLAY_LINES])
        yield r"\end{align*}"
