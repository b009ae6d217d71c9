"""Every term and symbol that the app uses: (term, symbol, meaning)."""

GLOSSARY = (
    ("Item", "u", "Something on offer. It sells once, or once for each of its copies."),
    ("Buyer type", "v", "A kind of buyer. One buyer, of a random type, arrives in each round."),
    ("Rounds", "n", "How many buyers arrive in a run. Time is x = t / n after round t."),
    ("Rate", "r", "How many buyers of a type arrive in a run, on average."),
    ("Edge", "e", "An item that a buyer type may buy. A type's edges form its star."),
    ("Probe", "p, w", "An offer. It sells with chance p, and a sale earns w."),
    ("Policy", "", "A rule for choosing offers. A run is one game of it, from the first round to the last."),
    ("Timeout", "tᵥ, tᵤ", "The probes that a buyer (patience) or an item (two-sided model) will take."),
    (
        "Safe",
        "γ, h",
        "Not sold, discarded or out of probes. γ is the target share of safe items, h its limit.",
    ),
    (
        "LP",
        "f, g",
        "A linear program that bounds every policy. It plans f probes a run, or g = f / r a visit.",
    ),
    ("Dual", "", "The rate at which the LP's value changes with a constraint's limit."),
    ("Offline optimum", "", "The most that a seller could expect who knew who will come, but no answers."),
    ("Ratio", "", "A policy's mean reward as a share of the LP's value."),
    ("Guarantee", "", "A ratio that a theorem promises on every instance."),
    (
        "The paper's ratio",
        "",
        "What the paper claims for ATTN2 and ATTN3. Theory shows its gap, and a repair.",
    ),
    (
        "Black box",
        "α, R",
        "Turns g into a probing order, reaching an edge with chance at least α·g, or g·R(λ).",
    ),
    ("Competition", "λ", "Σ g·p over the other safe edges of the star."),
    (
        "GKPS",
        "",
        "Rounding (Gandhi et al.): each edge with chance g, and Σg of them, rounded up or down.",
    ),
    ("Pretend probe", "", "Edge attenuation: the coin is tossed and patience is used, but nothing can sell."),
    ("Discard", "", "Vertex attenuation: an unsold item is thrown away to ease the competition."),
    ("Calibration", "", "Simulating a policy in advance to set its chances of pretending and discarding."),
)
