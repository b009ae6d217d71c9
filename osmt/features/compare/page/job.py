"""A comparison on the compare page, where a refused job can be offered with fewer runs."""

from functools import partial
from typing import Any

from osmt.features.compare.comparison import Comparison
from osmt.shell import controls
from osmt.shell.visit import Visit


class PageComparison(Comparison):
    """The comparison that a visitor has chosen, with the toolbar that takes its downloads."""

    def __init__(self, visit: Visit, toolbar: Any) -> None:
        self.visit, self.toolbar = visit, toolbar
        super().__init__(visit.instance, visit.settings)

    def offer_fewer_runs(self, runs: int) -> None:
        """Draw a button that asks for so many runs."""
        use_fewer = partial(controls.change_setting, self.visit, "runs", runs)
        controls.button(self.visit, f"Use {runs:,} runs instead", use_fewer, type="primary")
