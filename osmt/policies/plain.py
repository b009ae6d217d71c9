"""The black box by itself: the baseline that shows what attenuation costs and buys."""

from osmt.engine.tables import BLACK_BOX, Rules, lay_out
from osmt.policies.base import BOX_LINES, PROBE_LINES, Policy, Prepared, Setup


def prepare(setup: Setup) -> Prepared:
    return Prepared(lay_out(setup.solution.instance, setup.solution.g, setup.box), Rules(BLACK_BOX))


POLICY = Policy(
    name="plain",
    label="No attenuation",
    summary="Follows the LP through the black box and holds nothing back.",
    prepare=prepare,
    pseudocode=BOX_LINES | PROBE_LINES,
    uses_box=True,
)
