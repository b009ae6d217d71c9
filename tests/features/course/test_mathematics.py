"""TeX that browsers would otherwise show wrongly, with no warning."""

import pytest

from osmt import InstanceError
from osmt.features.course.mathematics import typeset


def nodes_of(tex):
    (tree,) = typeset([rf"\({tex}\)"]).values()
    nodes = [tree]
    for node in nodes:
        nodes += node[3:]
    return nodes


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"\mathbb{1}", "\N{MATHEMATICAL DOUBLE-STRUCK DIGIT ONE}"),
        (r"\mathbb{RZ}", "\N{DOUBLE-STRUCK CAPITAL R}\N{DOUBLE-STRUCK CAPITAL Z}"),
        (r"\mathcal{LP}", "\N{SCRIPT CAPITAL L}\N{MATHEMATICAL SCRIPT CAPITAL P}"),
        (r"\boldsymbol{\alpha}", "\N{MATHEMATICAL BOLD ITALIC SMALL ALPHA}"),
        (r"\textbf{a b!}", "\N{MATHEMATICAL BOLD SMALL A}\N{NO-BREAK SPACE}\N{MATHEMATICAL BOLD SMALL B}!"),
        (r"\mathrm{LP}", "LP"),
    ],
)
def test_a_font_is_in_the_characters_themselves(tex, text):
    assert "".join(node[2] for node in nodes_of(tex)) == text


def test_aligned_is_a_table_and_an_unknown_table_is_refused():
    assert [node[0] for node in nodes_of(r"\begin{aligned}a&=b\\c&=d\end{aligned}")].count("mtd") == 4
    with pytest.raises(InstanceError, match=r"formula '\\begin\{foo\}a&b.*outside any known table"):
        nodes_of(r"\begin{foo}a&b\end{foo}")
