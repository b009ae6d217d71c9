"""Turns the compare page's settings into results, within what a shared server can afford."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from osmt.blackbox.boxes import BOXES
from osmt.simulation import budget, studies
from osmt.simulation.catalogue import POLICIES
from osmt.simulation.result import Result
from osmt.support.errors import InstanceError
from osmt.ui import elements, warm_up, workload
from osmt.ui.visit import Visit

_ADVICE = "Choose fewer runs or policies, or download the instance and use 'osmt simulate'."


class Comparison:
    def __init__(self, visit: Visit, toolbar: Any) -> None:
        warm_up.wait_for_simulator()
        settings, instance = visit.settings, visit.instance
        self.visit, self.box, self._toolbar = visit, BOXES[settings.box], toolbar
        self.solution = workload.solved(instance)
        obstacles = {name: self._obstacle(name) for name in settings.policies}
        self.policies = tuple(name for name, reason in obstacles.items() if not reason)
        self.left_out = [
            f"{POLICIES[name].label} is left out: it {why}." for name, why in obstacles.items() if why
        ]
        if not self.policies:
            raise InstanceError(" ".join(self.left_out))
        if self.solution.value == 0:
            raise InstanceError(
                "Nothing can be earned on this instance, so there is nothing to compare. On the Instance "
                "page, add an edge whose chance, reward and rate are all above 0."
            )
        runs = settings.runs or budget.usual_runs(self.solution, self.policies, settings.box)
        self.method = studies.Method(runs, settings.seed, settings.box, settings.exact)

    def results(self, simulated: bool = False) -> list[Result]:
        method = self.method._replace(exact_if_quick=False) if simulated else self.method
        with self.afforded(lambda method: studies.seconds_for(self.solution, self.policies, method), method):
            return [studies.evaluate(self.visit.instance, policy, method) for policy in self.policies]

    @contextmanager
    def afforded(self, cost: Callable[[studies.Method], float], method: studies.Method) -> Iterator[None]:
        """Admit the job, or refuse it with an offer of fewer runs where that would be enough."""
        seconds, fixed = cost(method), cost(method._replace(runs=0))
        if seconds > workload.MOST_SECONDS > fixed:
            runs = budget.runs_within(
                workload.MOST_SECONDS - fixed, (seconds - fixed) / method.runs, method.runs
            )
            if cost(method._replace(runs=runs)) <= workload.MOST_SECONDS:
                offer = (self.visit.settings, "runs", runs)
                st.button(f"Use {runs:,} runs instead", type="primary", on_click=setattr, args=offer)
        with workload.admitted(seconds, _ADVICE):
            yield

    def offer_numbers(self, view: str, make: Callable[[], bytes]) -> None:
        if not self.visit.settings.lesson:
            with self._toolbar:
                elements.download("CSV", make, f"{elements.file_name(self.visit.instance.name)}-{view}.csv")

    def _obstacle(self, policy: str) -> str | None:
        if reason := POLICIES[policy].obstacle(self.visit.instance):
            return reason
        seconds = budget.prepare_seconds(self.solution, policy, self.box.name)
        if seconds > workload.MOST_SECONDS:
            return f"would take about {seconds:,.0f} seconds to prepare here; 'osmt simulate' can run it"
        return None
