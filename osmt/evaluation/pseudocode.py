"""The lines that the policies' entries make their pseudocode from."""

from typing import NamedTuple


class Phrase(NamedTuple):
    """One thing, said for readers who have met more and more of the course. The player picks among them."""

    plain: str
    lp: str | None = None
    box: str | None = None
    full: str | None = None


# Each line is keyed by the kinds of step, separated by spaces, that light it up: star, round, order, reach,
# probe, pretend or discard. The player adds the buyer's arrival and departure.
Lines = dict[str, Phrase]

BOX: Lines = {
    "star": Phrase(
        "see what they want that is left",
        "take their safe edges, with LP values g",
        full="take v's safe edges, with LP values g",
    ),
    "round": Phrase(
        "draw lots for the items to offer", "pick each with chance g", "round g to a set of edges"
    ),
    "order": Phrase("put them in a random order"),
}
DRAWN: Lines = {
    "star": Phrase("look up the orders for this buyer", full="look up v's sequences in the sequence LP"),
    "order": Phrase("draw one of them"),
}
OFFERS: Lines = {
    "reach": Phrase("for each item in order:", "for each edge in order:"),
    "probe": Phrase("    offer it", "    probe it: success with chance p"),
}
PRETEND: Lines = {"pretend": Phrase("    else pretend; nothing can sell")}


def attenuated(chance: str) -> Lines:
    """Make the lines of a policy whose probes are real with this chance, and otherwise pretended."""
    full = f"for each edge, with chance {chance}:"
    return {
        "reach": Phrase("for each item, toss a coin:", "for each edge, toss a coin:", full=full),
        "probe": Phrase("    heads: really offer it", full="    really probe it; a success sells"),
    } | PRETEND


def by_worth(worth: str) -> Lines:
    """Make the lines of a policy that plays the best sequence, given the line that sets a sale's worth."""
    return {
        "star": Phrase("weigh each sale against later buyers", full=worth),
        "order": Phrase("find the best order of offers", full="find the order with the most worth"),
    } | OFFERS


def discards(how: str) -> Lines:
    """Make the line of a policy's discards, given its full wording."""
    return {"discard": Phrase("perhaps throw items away", "perhaps discard items", full=how)}
