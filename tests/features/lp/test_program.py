"""The LP written out: its duality, its scene, its CVXPY script and its LaTeX."""

import io
import json
import re
import subprocess
import sys
from contextlib import redirect_stdout

import pytest
from hypothesis import given

import osmt
from osmt.features.lp import as_cvxpy, as_latex
from osmt.features.lp.scene import MOST_EDGES, scene
from osmt.formats.samples import sample_names
from osmt.shell.settings import Settings
from tests.support import examples, instances, known, stocked

NAMES = [
    '"""; raise SystemExit(3) #',
    "'); raise SystemExit(4) #\\",
    r"\input{secret} ^^5cend{document}",
    "100% of $5 & {x}_1 ~ #2 <b> -- `a`",
    "café {edges}",
]
HOSTILE = osmt.Instance(NAMES, NAMES, [(u, v, 0.5, 2) for u in NAMES for v in NAMES], 5, NAMES[2], NAMES[0])
ODD = {
    "no edges": osmt.Instance(["a"], ["x"], [], 1),
    "huge rewards": osmt.Instance(["a", "b"], ["x"], [("a", "x", 1e-3, 1e90), ("b", "x", 1, 1e-9)], 2),
    "tiny rewards": osmt.Instance(["a", "b"], ["x"], [("a", "x", 0.7, 1e-12), ("b", "x", 1, 2e-12)], 2),
    "mixed scales": known("mixed-scales"),
    "30 by 30": osmt.generate("uniform", items=30, types=30, copies=(1, 4), periods=3, item_timeout=3),
}
EXAMPLES = {name: osmt.sample(name) for name in sample_names()} | ODD


def value_by_script(instance):
    with redirect_stdout(io.StringIO()) as printed:
        exec(as_cvxpy.script(instance), {})
    return float(printed.getvalue().splitlines()[-1])


def assert_duals_prove_the_value(solution):
    """Prices that cover every edge and cost the LP's value prove that no plan earns more."""
    rows = solution.constraints()
    assert sum(row.capacity * row.dual for row in rows) == pytest.approx(solution.value, rel=1e-7, abs=0)
    assert solution.dual_value == pytest.approx(solution.value, rel=1e-7, abs=0)
    assert all(row.dual >= 0 and row.used <= row.capacity * (1 + 1e-9) for row in rows)
    for edge in solution.instance.edges:
        own = [
            row for row in rows if row.offline in (None, edge.offline) and row.online in (None, edge.online)
        ]
        cover = sum(row.dual * (edge.p if "sales" in row.family else 1) for row in own)
        assert cover >= edge.w * edge.p * (1 - 1e-6) - 1e-9 * solution.value


@examples(100)
@given(stocked(most_items=6, most_rounds=12) | instances())
def test_on_random_instances_the_dual_and_the_script_end_on_the_lps_value(instance):
    solution = osmt.solve(instance)
    assert_duals_prove_the_value(solution)
    assert value_by_script(instance) == pytest.approx(solution.value, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("name", EXAMPLES)
def test_on_samples_and_odd_instances_they_do_too(name):
    solution = osmt.solve(EXAMPLES[name])
    assert_duals_prove_the_value(solution)
    assert value_by_script(EXAMPLES[name]) == pytest.approx(solution.value, rel=1e-6, abs=0)
    json.dumps(scene(EXAMPLES[name], Settings()), allow_nan=False)


def test_the_script_needs_no_osmt_and_its_names_stay_text(tmp_path):
    (tmp_path / "osmt.py").write_text("raise ImportError")
    (tmp_path / "lp.py").write_text(as_cvxpy.script(HOSTILE), encoding="utf-8")
    command = [sys.executable, "-X", "utf8", "lp.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    assert float(printed.splitlines()[-1]) == pytest.approx(10)  # five items, each sold for 2
    assert all(repr(name) in printed for name in NAMES)


def test_names_stay_text_in_latex():
    body = as_latex.document(osmt.solve(HOSTILE)).partition(r"\begin{document}")[2]
    commands = {name for name in re.findall(r"\\([a-zA-Z]+)", body) if not name.startswith("text")}
    assert commands == {"section", "subsection", "begin", "end", "edge", "vertex", "le", "ge", "quad"}
    unescaped = re.sub(r"\\.", "", body)
    assert not set(unescaped) & set("%#~^_<>`") and unescaped.count("{") == unescaped.count("}")
    assert unescaped.count("$") == 8 and body.count(r"\end{document}") == 1


def test_the_latex_has_each_row_of_the_lp_and_of_its_dual():
    instance = osmt.Instance([("cake", 3)], [("guest", 4, 2)], [("cake", "guest", 0.5, 6)], 4)
    lines = [line.strip(" &\\") for line in as_latex.document(osmt.solve(instance)).splitlines()]
    written = [re.sub(r"\\?(edge|vertex)|\{|\}|\\,|\\", "", line) for line in lines]
    f = "fcakeguest"
    primal = [f"3{f}", f"0.5{f} le 1", f"{f} le 3", f"0.5{f} le 4", f"{f} le 8", f"{f} le 4"]
    assert [line for line in written if f in line] == primal
    dual = " ".join(written[written.index("subsection*Its dual") :]).replace("quad ", "")
    assert "acake + 3bcake + 4cguest + 8dguest + 4zcakeguest" in dual
    assert "0.5acake + bcake + 0.5cguest + dguest + zcakeguest ge 3" in dual
    assert "The maximum is $6$." in written and "The minimum is $6$." in written


def test_the_scene_of_a_huge_lp_is_bounded_and_says_so():
    instance = osmt.generate("uniform", items=90, types=90, density=1)
    shown = scene(instance, Settings())
    assert (len(shown["graph"]["edges"]), shown["edgeCount"]) == (MOST_EDGES, 8100)
    assert sum(e["w"] * e["p"] * e["amount"] for e in shown["graph"]["edges"]) == pytest.approx(
        shown["value"]
    )
    assert "the downloads have all" in shown["sentences"]["graph"]
