r"""TeX in a lesson's text, between \( and \), as MathML that the browser builds element by element."""

import html
import re
from collections.abc import Callable, Iterable
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from osmt.support.errors import InstanceError, quoted

Tree = list[Any]  # a tag, its attributes, and then its children, each a tree or a text

_FORMULA = re.compile(r"(\\\(.+?\\\))", re.DOTALL)
# Those that only lay out. Any other, such as href or style, would let a text do more than be read.
_ATTRIBUTES = {
    *("accent", "accentunder", "columnalign", "columnspacing", "depth", "displaystyle", "fence", "form"),
    *("height", "largeop", "linethickness", "lspace", "mathcolor", "mathsize", "mathvariant", "maxsize"),
    *("minsize", "movablelimits", "notation", "rowspacing", "rspace", "scriptlevel", "stretchy", "width"),
}


def outside_formulas(text: str, change: Callable[[str], str]) -> str:
    """Change the pieces of a text that lie between its formulas, and leave those as they are."""
    pieces = _FORMULA.split(text)
    return "".join(piece if place % 2 else change(piece) for place, piece in enumerate(pieces))


def typeset(texts: Iterable[str]) -> dict[str, Tree]:
    """Return the MathML of each formula in these texts, by the formula as it stands there."""
    found = (formula for text in texts for formula in _FORMULA.findall(" ".join(text.split())))
    return {formula: _mathml_of(formula[2:-2]) for formula in found}


def _mathml_of(tex: str) -> Tree:
    try:
        math = convert_to_element(tex)
    except Exception as error:  # the library's errors for bad TeX have no common class
        raise InstanceError(f"The formula {quoted(tex)} cannot be read as TeX.") from error
    for identifier in math.iter("mi"):
        if re.fullmatch(r"\\[a-zA-Z]+", identifier.text or ""):
            raise InstanceError(f"In the formula {quoted(tex)}, {identifier.text} is no known command.")
    return _tree_of(math)


def _tree_of(element: Element) -> Tree:
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    return [element.tag, attributes, html.unescape(element.text or ""), *map(_tree_of, element)]
