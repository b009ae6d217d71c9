"""The browser's scripts: their linker, their logic under `node --test`, and their numbers."""

import itertools
import os
import random
import shutil
import subprocess

import pytest

from osmt.formats.numerals import parse_number
from osmt.shell import web
from osmt.support import wording
from scripts.driving import ROOT


def test_logic_that_needs_no_page():
    if not shutil.which("node"):
        (pytest.fail if os.environ.get("OSMT_REQUIRE_BROWSER") else pytest.skip)("This test needs Node.")
    files = sorted(map(str, ROOT.glob("tests/**/*.test.js")))
    done = subprocess.run(["node", "--test", *files], capture_output=True, text=True)
    assert files and done.returncode == 0, done.stdout


def test_every_script_links():
    assert all(web.linked(str(path)).js for path in ROOT.glob("osmt/**/web/*.js"))


@pytest.mark.parametrize(
    ("other", "fault"), [("const b = 1;", "does not export"), ('import { a } from "./a.js";', "each other")]
)
def test_the_linker_names_a_wrong_import(tmp_path, other, fault):
    (tmp_path / "a.js").write_text('import { b } from "./b.js";\nexport const a = b;')
    (tmp_path / "b.js").write_text(other + "\nexport const b = a;" * ("import" in other))
    with pytest.raises(ImportError, match=fault):
        web.linked(str(tmp_path.resolve() / "a.js"))


@pytest.fixture
def in_browser(profile):
    def call(name, cases):
        script = web.read("shell/web/numbers.js").replace("export ", "")
        return profile.pages[0].evaluate(
            f"(all) => {{ {script}; return all.map((x) => {name}(...x)); }}", cases
        )

    return call


def test_numbers_are_written_alike_on_both_sides(in_browser):
    assert [*map(wording.in_full, (19.99, 104.5, 0.125, 1e5, 19.99 + 20.04, 1 / 3))] == [
        *("19.99", "104.5", "0.125", "100,000", "40.03", "0.3333")
    ]
    assert [*map(wording.percent, (0.125, 0.07, 0.99999, 1e-5, 1))] == [
        "12.5%",
        "7%",
        "99.999%",
        "0.001%",
        "100%",
    ]
    draw = random.Random(0)
    values = [0, 1, 0.125, 2.675, 999.5, 999.49, 0.9999, 0.000099999, 1e15, 1e90, 1e-9, -0.25, -1234.5]
    values += [
        float(f"{draw.uniform(1, 10):.{draw.randrange(12)}f}e{draw.randint(-7, 16)}") for _ in range(2000)
    ]
    cases = [[value, digits] for value in values for digits in (2, 3, 5)]
    assert in_browser("number", cases) == [wording.number(*case) for case in cases]
    assert in_browser("inFull", [[x] for x in values]) == [*map(wording.in_full, values)]
    chances = [x for x in values if 0 <= x <= 1]
    assert in_browser("percent", [[x] for x in chances]) == [*map(wording.percent, chances)]


def test_numbers_are_read_alike_on_both_sides(in_browser):
    def read(text):
        try:
            return parse_number(text)
        except ValueError:
            return None

    digits = [
        "1",
        "0,5",
        "1,200",
        "1.200",
        "1,200.50",
        "1.200,5",
        "1 200,5",
        "12,34,567",
        "1'200",
        ".5",
        "5.",
        "1,2,3",
        "１２",
        "x",
        "",
    ]
    parts = (
        ["", "-", "−", " +"],
        ["", "$", "€ ", "US$", "£-"],
        digits,
        ["", "e3", "E-2", "e999"],
        ["", "%", " €"],
    )
    texts = ["".join(pieces) for pieces in itertools.product(*parts)]
    assert read("$1,200") == 1200
    assert in_browser("readNumber", [[text] for text in texts]) == [*map(read, texts)]
