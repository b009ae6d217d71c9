"""One colour per policy, everywhere. They follow Okabe and Ito, and read on light and dark backgrounds."""

import zlib

POLICY_COLOURS = {
    "attn1": "#2B83CB",
    "attn2": "#DB9000",
    "attn3": "#009E73",
    "plain": "#858B98",
    "greedy": "#D55E00",
    "priced": "#CC79A7",
    "sequence-lp": "#3FB4DE",
    "optimal": "#8F6BD9",
    "attn2-repaired": "#9C7A2E",
}
_OWN_COLOURS = ("#E0457B", "#6FA320", "#1B9AAA", "#B5651D")
ACCENT = "#6C72E0"
NEUTRAL = "#858B98"
ALERT = "#D55E00"


def policy_colour(name: str) -> str:
    """A user's policy takes its colour from its name, so that it is the same in every figure."""
    return POLICY_COLOURS.get(name) or _OWN_COLOURS[zlib.crc32(name.encode()) % len(_OWN_COLOURS)]
