"""The compare page's sweeps: the visitor's instance, as one setting varies."""

import pandas as pd
import streamlit as st

from osmt.evaluation import studies
from osmt.evaluation.export import SETTINGS
from osmt.features.compare.page.job import Comparison
from osmt.features.lab import commentary, recipes
from osmt.features.lab.charts import chart_of
from osmt.features.lab.plans import Plan
from osmt.features.lab.summaries import Summary
from osmt.features.lab.sweeps import sweep
from osmt.formats import table_csv
from osmt.shell import controls, elements

_TITLES = {
    "rounds": "Rounds",
    "patience": "Patience",
    "item-timeout": "Item timeouts",
    "probability": "Probability scale",
    "calibration": "Calibration size",
}


def draw(job: Comparison) -> None:
    visit, name, method = job.visit, job.visit.settings.sweep, job.method
    side, picture = st.columns([1, 5], gap="medium")
    with side:
        bound = controls.bound(visit, "sweep")
        st.radio("Vary", _TITLES, list(_TITLES).index(bound.pop("value")), _TITLES.__getitem__, **bound)
    vary = {name: studies.SWEEPS[name].values(visit.instance)}
    how = {"runs": method.runs, "seed": method.seed, "black_box": method.box, "exact": method.exact_if_quick}
    with job.afforded(lambda method: studies.sweep_seconds(job.solution, name, job.policies, method), method):
        table = sweep(visit.instance, job.policies, vary, **how)
    summary = Summary(table)
    notes = [*job.left_out, *summary.remarks()]
    with picture:
        if table["ratio"].notna().any():
            plan = Plan(visit.instance, job.policies, vary, 1, method, {})
            job.offer_script(f"sweep-{name}", recipes.sweep_lines(plan))
            job.offer_numbers(f"sweep-{name}", lambda: points_csv(name, table))
            elements.chart(visit, chart := chart_of(table), reserve=280 + 70 * min(len(notes), 2))
            elements.caption(commentary.one_instance(summary))
            elements.text(chart.caption, kind="soft")
        for message in notes:
            elements.note(message)


def points_csv(name: str, table: pd.DataFrame) -> bytes:
    """A row for each point of the chart, curve by curve. Here `stderr` is the ratio's."""
    rows = (
        (
            policy,
            "simulated" if row["runs"] else "exact",
            row[name],
            row["ratio"],
            row["stderr"] / (row["lp_value"] or 1),
            None if pd.isna(row["guarantee"]) else row["guarantee"],
            *(row[setting] for setting in SETTINGS),
        )
        for policy, own in table[table["ratio"].notna()].groupby("policy", sort=False)
        for row in own.to_dict("records")
    )
    return table_csv(("policy", "values", name, "ratio", "stderr", "guarantee", *SETTINGS), rows)
