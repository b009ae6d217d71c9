"""Every example in the documentation runs, and the reference lists the public API."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

import osmt
from osmt.cli import main
from osmt.evaluation.catalogue import POLICIES
from osmt.formats.samples import sample_names
from osmt.shell.settings import KEYS

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def examples(page):
    """(language, code) for each Python block and each `osmt` command that does not start a server."""
    text = page.read_text(encoding="utf-8")
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            yield language, code
        elif language in ("sh", "bash", "shell", "console"):
            commands = re.findall(
                r"^(?:\$ )?(?:\S*/)?osmt +(?!app\b)([\w-].*)", code.replace("\\\n", ""), re.MULTILINE
            )
            yield from (("osmt", command) for command in commands)


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if any(examples(page))]


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    """Examples may write modules, import them and register policies."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    policies = set(POLICIES)
    yield tmp_path
    for name in set(POLICIES) - policies:
        del POLICIES[name]
    for module in tmp_path.glob("*.py"):
        sys.modules.pop(module.stem, None)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, scratch_folder):
    names = {}
    for language, code in examples(page):
        if language == "osmt":
            assert main(shlex.split(code, comments=True)) == 0, code
            continue
        # A block that opens with a file's name is that file.
        named = re.match(r"# (\w+\.py)\n", code)
        script = scratch_folder / (named[1] if named else "example.py")
        script.write_text(code, encoding="utf-8")
        names = runpy.run_path(str(script), names)


def test_reference_lists_exactly_the_public_names():
    rows = re.findall(r"^\| (`osmt\..*?) \|", REFERENCE, re.MULTILINE)
    assert sorted(re.findall(r"`osmt\.(\w+)", " ".join(rows))) == sorted(osmt.__all__)


@pytest.mark.parametrize("kind", ["instance", "solution", "result", "chances", "trace", "game", "review"])
def test_promised_attributes_exist(kind):
    shop = osmt.sample("shop")
    game = osmt.Game(shop)
    while not game.over:
        game.skip()
    value = {
        "game": game,
        "review": game.review(),
        "instance": shop,
        "solution": osmt.solve(shop),
        "result": osmt.simulate(shop, "plain", 10),
        "chances": osmt.chances(shop, "plain", 10),
        "trace": osmt.trace(shop, "plain"),
    }
    cells = re.findall(rf"^\| {kind} \| (.*?) \|", REFERENCE, re.MULTILINE)
    assert set() < set(re.findall(r"`(\w+)`", " ".join(cells))) <= set(dir(value[kind]))


def test_the_teaching_page_names_every_address():
    text = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    by_hand = (
        name for name, key in KEYS.items() if key.page and not key.page.startswith(("lab", "instance"))
    )
    assert {*by_hand, *sample_names()} <= set(re.findall(r"`([\w-]+)`", text))
