"""One colour per policy, everywhere. They follow Okabe and Ito, and read on light and dark backgrounds."""

POLICY_COLOURS = {
    "attn1": "#2B83CB",
    "attn2": "#DB9000",
    "attn3": "#009E73",
    "plain": "#858B98",
    "greedy": "#D55E00",
    "priced": "#CC79A7",
    "sequence-lp": "#3FB4DE",
    "optimal": "#8F6BD9",
}
ACCENT = "#6C72E0"
NEUTRAL = "#858B98"
ALERT = "#D55E00"
