"""The example notebook runs from top to bottom, and shows what it says."""

import re
from pathlib import Path

import nbclient
import nbformat
import pytest

NOTEBOOK = Path(__file__).parents[3] / "examples" / "own_policy.ipynb"


def test_the_notebook_goes_from_a_policy_to_a_figure_of_its_worst_case():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbclient.execute(notebook, timeout=600, startup_timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shop, result, trace, printed, worst, figure = (output.get("data") or output.text for output in outputs)
    assert "<svg" in shop["text/html"] and "<svg" in worst["text/html"]
    assert "<td>falling_reserve</td>" in result["text/html"] and "Exact values" in result["text/html"]
    assert trace["text/html"].startswith("<iframe")

    lines = {line["name"]: line["y"][-1] for line in figure["application/vnd.plotly.v1+json"]["data"]}
    assert lines["falling_reserve"] == pytest.approx(float(re.search(r"[\d.]+", printed)[0]) / 100, abs=5e-4)
    [promised] = (end for name, end in lines.items() if name.startswith("ATTN1 guarantee"))
    assert lines["falling_reserve"] < promised <= lines["ATTN1"] <= lines["Optimal"]
