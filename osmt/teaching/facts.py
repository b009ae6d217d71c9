"""The numbers that a lesson's text can name, such as {result[attn3].ratio:.3f}. All are computed."""

from collections.abc import Callable
from typing import Any

from osmt.formats.samples import sample
from osmt.model import theory
from osmt.model.lp import gain_from_one_more, solve
from osmt.simulation import studies, verdicts
from osmt.simulation.bounds import bounds
from osmt.simulation.result import Result
from osmt.teaching.lessons import Part

_METHOD = studies.Method(runs=20_000)


class _Lookup:
    """Computes only what the text asks for."""

    def __init__(self, find: Callable[[Any], Any]) -> None:
        self._find = find

    def __getitem__(self, key: Any) -> Any:
        return self._find(key)


def filled_in(text: str, part: Part) -> str:
    instance = sample(part.sample)
    solution = solve(instance)
    dearest = max(solution.constraints(), key=lambda constraint: constraint.dual)

    def result(policy: str) -> Result:
        return studies.evaluate(instance, policy, _METHOD)

    return " ".join(text.split()).format(
        instance=instance,
        lp=solution,
        share=solution.edge_values / solution.value,
        dearest=dearest,
        gain=gain_from_one_more(instance, dearest.row),
        result=_Lookup(result),
        worst=_Lookup(lambda policy: verdicts.worst_edge(result(policy))),
        covariance=_Lookup(lambda policy: verdicts.strongest_covariance(result(policy))),
        limit=_Lookup(lambda name: bounds()[name]),
        hard_limit=theory.HARD_INSTANCE_LIMIT,
    )
