"""What Predict asks before a step, with a reply to each wrong choice."""

import math
import random
from typing import Any

from osmt.features.player.narration import Attenuation, Narrator, names
from osmt.features.player.words import Words
from osmt.support.wording import number, shortened, unbroken

Question = dict[str, Any]
_MOST_CHOICES = 4


def which_items(wanted: list[str], fates: dict[str, str], words: Words) -> Question | None:
    """Ask which of the wanted items are still safe. `fates` says what became of each that is gone."""
    if not 2 <= len(wanted) <= _MOST_CHOICES or _look_alike([*wanted, "none"]):
        return None
    safe = [item for item in wanted if item not in fates]

    def reply(chosen: list[str]) -> str:
        if gone := next((item for item in chosen if item in fates), None):
            return f"No: {shortened(gone)} is already {fates[gone]}."
        return f"You can still offer {names([item for item in safe if item not in chosen])}."

    guesses = (wanted, list(fates), safe[1:], safe[:-1], wanted[:1])
    return _question(
        f"This buyer likes {names(wanted)}. Which of them can still be {words.pick('offered', 'probed')}?",
        names(safe) or "none",
        {names(guess) or "none": reply(guess) for guess in guesses if guess != safe},
    )


def real_chance(narrator: Narrator, about: Attenuation) -> Question | None:
    """Ask how likely an attenuated probe is to be real."""
    if narrator.words < Words.BOX:
        return None

    def reply(guess: str) -> str:
        probed = about.reach * float(guess)
        side = "over" if probed > about.target else "under"
        aim = narrator.words.pick(f"what {narrator.name} wants", full="the target")
        return f"It would then be probed with chance {number(probed)}, {side} {aim}."

    guesses = (about.target, 1.0, 1 - about.chance, about.reach * about.alpha, 0.5)
    return _question(
        f"{narrator.reach(about)} How likely is this probe to be real?",
        number(about.chance, 2),
        # A guess that differs only by rounding would be no mistake.
        {number(x, 2): reply(number(x, 2)) for x in guesses if abs(x - about.chance) > 0.02},
    )


def first_offer(
    narrator: Narrator, order: list[str], safe: list[str], worth: dict[str, float] | None
) -> Question | None:
    """Ask what the policy will offer first. With no `worth`, its reasons are unknown, and none is given."""
    if not safe or _look_alike([*safe, "nothing"]):
        return None

    def reply(item: str) -> str:
        name = shortened(item)
        if worth is None:
            return f"It could have, but it does not start with {name}."
        if item in order:
            tie = math.isclose(worth[item], worth[order[0]]) and not narrator.two_sided
            return f"That is as good, but the tie puts {name} later." if tie else f"It offers {name} later."
        if worth[item] <= 0:
            return f"It sees no gain in offering {name} now."
        return f"It leaves {name} out, since no order does better with it."

    wrong = {shortened(item): reply(item) for item in safe[:3]} | {"nothing": "It does make an offer."}
    right = shortened(order[0]) if order else "nothing"
    return _question(f"What will {narrator.name} offer first?", right, wrong)


def _look_alike(ids: list[str]) -> bool:
    """Say whether two of these names read the same once shortened."""
    return len({shortened(name) for name in ids}) < len(ids)


def _question(text: str, right: str, replies: dict[str, str]) -> Question | None:
    """Shuffle the right answer among the wrong ones. The text seeds that, so a replay looks the same."""
    options = list(dict.fromkeys([right, *replies]))[:_MOST_CHOICES]
    if len(options) < 2:
        return None
    random.Random(text + right).shuffle(options)
    return {
        "text": unbroken(text),
        "options": options,
        "answer": options.index(right),
        "replies": ["" if option == right else replies[option] for option in options],
    }
