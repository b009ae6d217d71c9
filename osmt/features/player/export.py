"""The player as one HTML file that needs no server and no network."""

import html
import json
from itertools import groupby
from operator import itemgetter
from typing import Any

from osmt.blackbox.boxes import BuiltInBox
from osmt.evaluation import budget
from osmt.evaluation.studies import Method, evaluate
from osmt.evaluation.trace import Trace
from osmt.features.player.storyboard import storyboard
from osmt.shell import web

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<main><h1>{title}</h1></main>
<script type="application/json" id="storyboard">{data}</script>
<script type="module">{script}</script>
</html>
"""


def standalone_html(board: dict[str, Any]) -> str:
    """Return a page that plays a storyboard."""
    js, css = web.linked("features/player/web/offline.js")
    return _PAGE.format(
        title=html.escape(f"{board['title']} · seed {board['seed']}, run {board['run']}"),
        style=css,
        # With no "<" left in it, no name can close the script element.
        data=json.dumps(board, separators=(",", ":")).replace("<", "\\u003c"),
        script=js,
    )


def html_of(trace: Trace) -> str:
    """Return a page that plays a traced run beside its policy's expected reward."""
    job, instance = trace.job, trace.job.solution.instance
    box = job.box.name if isinstance(job.box, BuiltInBox) else job.box
    runs = budget.usual_runs(job.solution, (job.policy,), job.box)
    method = Method(runs, trace.seed, box, exact_if_quick=isinstance(box, str))
    expected = evaluate(instance, job.policy, method)
    # A policy with hidden state would play another run if it were asked again.
    rounds = (list(events) for _, events in groupby(trace.events, itemgetter("round")))
    return standalone_html(storyboard([job], [expected], trace.seed, trace.run, traces=[rounds]))
