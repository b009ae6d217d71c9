"""One colour per policy, everywhere. They follow Okabe and Ito, and read on light and dark backgrounds."""

POLICY_COLOURS = {
    "attn1": "#2B83CB",
    "attn2": "#DB9000",
    "attn3": "#009E73",
    "plain": "#858B98",
    "greedy": "#D55E00",
    "priced": "#CC79A7",
    "sequence-lp": "#3FB4DE",
    "magician": "#1F7F8C",
    "optimal": "#8F6BD9",
    "attn2-repaired": "#9C7A2E",
}
_OWN_COLOURS = ("#E0457B", "#6FA320", "#C04BD0", "#1B9AAA")
ACCENT = "#6C72E0"
NEUTRAL = "#858B98"
ALERT = "#D55E00"

_given: dict[str, str] = {}


def policy_colour(name: str) -> str:
    """Users' policies take the spare colours in turn, and keep them in every figure."""
    return POLICY_COLOURS.get(name) or _given.setdefault(name, _OWN_COLOURS[len(_given) % len(_OWN_COLOURS)])
