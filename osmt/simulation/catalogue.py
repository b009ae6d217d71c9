"""The policies by name."""

from osmt.policies import FRAMEWORKS, POLICIES, find_policy
from osmt.policies.base import Policy

__all__ = ["FRAMEWORKS", "POLICIES", "Policy", "find_policy", "offer"]


def offer(choice: str) -> None:
    policy = find_policy(choice)
    POLICIES[policy.name] = policy
