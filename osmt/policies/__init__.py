"""The policies, one to a module."""

from osmt.policies import attn1, attn2, attn3, greedy, optimal, plain, priced, sequence_lp
from osmt.policies.base import Policy
from osmt.support.errors import InstanceError, quoted

POLICIES: dict[str, Policy] = {
    module.POLICY.name: module.POLICY
    for module in (attn1, attn2, attn3, plain, greedy, priced, sequence_lp, optimal)
}
FRAMEWORKS = ("attn1", "attn2", "attn3")


def find_policy(name: str) -> Policy:
    if not isinstance(name, str) or name not in POLICIES:
        raise InstanceError(
            f"There is no policy named {quoted(name)}. The policies are {', '.join(POLICIES)}."
        )
    return POLICIES[name]
