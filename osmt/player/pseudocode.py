"""The lines that the player shows for a built-in policy, and its sentence once the order is fixed."""

# Each line is keyed by the kinds of step, separated by spaces, that light it up.
_ARRIVAL = {"arrive": "a buyer of type v arrives"}
_STOP = {"sale leave": "stop at a success, or when none is left"}
_BOX = _ARRIVAL | {
    "star": "take v's safe edges, with LP values g",
    "round": "round g to a set of edges",
    "order": "put them in a random order",
}
_PROBE = {"reach": "for each edge in order:", "probe": "    probe it: success with chance p"} | _STOP
_DISCARD = {"discard": "discard items to hold the safe share on target"}


def _attenuated(chance: str) -> dict[str, str]:
    return {
        "reach": f"for each edge, with chance {chance}:",
        "probe": "    really probe it; a success sells",
        "pretend": "    else pretend; nothing can sell",
    } | _STOP


def _by_worth(worth: str, order: str = "find the order with the most worth") -> dict[str, str]:
    return _ARRIVAL | {"star": worth, "order": order} | _PROBE


PSEUDOCODE = {
    "attn1": _BOX | _attenuated("α·g / reach"),
    "attn2": _BOX | _PROBE | _DISCARD,
    "attn2-repaired": _BOX | _PROBE | _DISCARD,
    "attn3": _BOX | _attenuated("target / reach") | _DISCARD,
    "plain": _BOX | _PROBE,
    "greedy": _by_worth("take v's safe edges, each worth w", "find the order that earns most right now"),
    "priced": _by_worth("worth = w − the item's price"),
    "optimal": _by_worth("worth = w − what the sale costs the future"),
    "sequence-lp": _ARRIVAL
    | {
        "star": "look up v's sequences in the sequence LP",
        "order": "draw one of them",
        "reach": "for each edge in order:",
        "probe": "    if the item is safe, probe it",
        "pretend": "    else pretend; nothing can sell",
    }
    | _STOP,
}
ANY_POLICY = _ARRIVAL | {"star order probe pretend sale leave discard": "the policy acts"}

BOX_ORDER = "The black box puts them in a random order: {order}."
ORDER_SENTENCES = {
    "greedy": "Greedy picks the order that earns the most from this one buyer: {order}.",
    "priced": "After subtracting each item's price, which is its worth to later buyers, "
    "the best order is: {order}.",
    "optimal": "After subtracting exactly what each sale would cost the future, the best order is: {order}.",
    "sequence-lp": "A whole order is drawn from the sequence LP, without looking at what is safe: {order}.",
}
