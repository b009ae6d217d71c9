"""The lines that the player shows for a built-in policy."""

from osmt.evaluation.catalogue import Policy
from osmt.features.player.words import Words

# Each line is keyed by the kinds of step, separated by spaces, that light it up.
Lines = dict[str, str]


def pseudocode(policy: Policy, words: Words) -> Lines:
    """Nothing for a policy of the user's own."""
    if not policy.built_in:
        return {}
    pick = words.pick
    offers = {
        "reach": pick("for each item in order:", "for each edge in order:"),
        "probe": pick("    offer it", "    probe it: success with chance p"),
    }
    pretend = {"pretend": "    else pretend; nothing can sell"}
    discard = {
        "discard": pick(
            "perhaps throw items away",
            "perhaps discard items",
            full="discard items, by chances that fit this safe set"
            if policy.name == "attn2-repaired"
            else "discard items to hold the safe share on target",
        )
    }
    box = {
        "star": pick(
            "see what they want that is left",
            "take their safe edges, with LP values g",
            full="take v's safe edges, with LP values g",
        ),
        "round": pick(
            "draw lots for the items to offer", "pick each with chance g", "round g to a set of edges"
        ),
        "order": "put them in a random order",
    }

    def attenuated(chance: str) -> Lines:
        return {
            "reach": pick(
                "for each item, toss a coin:",
                "for each edge, toss a coin:",
                full=f"for each edge, with chance {chance}:",
            ),
            "probe": pick("    heads: really offer it", full="    really probe it; a success sells"),
        } | pretend

    def by_worth(worth: str) -> Lines:
        return {
            "star": pick("weigh each sale against later buyers", full=worth),
            "order": pick("find the best order of offers", full="find the order with the most worth"),
        } | offers

    body = {
        "attn1": box | attenuated("α·g / reach"),
        "attn2": box | offers,
        "attn2-repaired": {"star": box["star"], "round": f"{box['round']}, and shuffle"} | offers,
        "attn3": box | attenuated("target / reach"),
        "plain": box | offers,
        "greedy": {
            "star": pick("see what they want that is left", full="take v's safe edges, each worth w"),
            "order": "find the order that earns most right now",
        }
        | offers,
        "priced": by_worth("worth = w − the item's price"),
        "optimal": by_worth("worth = w − what the offer costs the future"),
        "sequence-lp": {
            "star": pick(
                "look up the orders for this buyer", full="look up v's sequences in the sequence LP"
            ),
            "order": "draw one of them",
        }
        | offers
        | {"probe": pick("    if it is for sale, offer it", "    if the item is safe, probe it")}
        | pretend,
    }["sequence-lp" if policy.name == "magician" else policy.name]
    arrival = {"arrive": pick("a buyer arrives", full="a buyer of type v arrives")}
    stop = {
        "sale leave": pick("stop at a yes, or when none is left", "stop at a success, or when none is left")
    }
    return arrival | body | stop | (discard if policy.safe_target else {})
