r"""TeX in a lesson's text, between \( and \), as MathML that the browser builds element by element."""

import html
import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from osmt.support.errors import InstanceError
from osmt.support.wording import shortened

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
    shown = f"'{shortened(tex, 60)}'"  # not by repr, which would double each backslash
    try:
        math = convert_to_element(tex.replace("{aligned}", "{align*}"))  # the library knows only the second
    except Exception as error:  # the library's errors for bad TeX have no common class
        raise InstanceError(f"The formula {shown} cannot be read as TeX.") from error
    for identifier in math.iter("mi"):
        if re.fullmatch(r"\\[a-zA-Z]+", identifier.text or ""):
            raise InstanceError(f"In the formula {shown}, {identifier.text} is no known command.")
        if identifier.text == "&":
            raise InstanceError(f"In the formula {shown}, & stands outside any known table, such as aligned.")
    return _tree_of(math)


def _tree_of(element: Element) -> Tree:
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    text = html.unescape(element.text or "")
    if variant := attributes.get("mathvariant"):
        text = "".join(_in_variant(character, variant) for character in text)
    return [element.tag, attributes, text, *map(_tree_of, element)]


def _in_variant(character: str, variant: str) -> str:
    """Return Unicode's bold, script or other form of a character, since Chromium ignores `mathvariant`."""
    letter = re.sub("^(LATIN|GREEK) | LETTER", "", unicodedata.name(character, ""))
    style = variant.upper().replace("BOLD-", "BOLD ").replace("-ITALIC", " ITALIC")
    for name in (f"MATHEMATICAL {style} {letter}", f"{style} {letter}"):  # a few, such as ℝ, are older
        with suppress(KeyError):
            return unicodedata.lookup(name)
    return character
