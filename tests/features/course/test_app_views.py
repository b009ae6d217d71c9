"""Parts that show a view of the app, formulas in their text, and the one file."""

import base64
import json
import math
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import osmt
from osmt.cli import main
from osmt.features.compare.views import VIEWS
from osmt.features.course import lecture, parts
from osmt.features.course.lessons import part_from, read_lessons
from osmt.formats import link
from tests import pages

HEAD = 'title = "T"\nsummary = "S"\n'
FROZEN = json.loads((Path(__file__).parent / "frozen_lecture_1.json").read_text(encoding="utf-8"))


def content(address, **more):
    return json.loads(json.dumps(parts.content(part_from({"address": address, **more}, "Here", Path()))))


def traces(scene, cell=0):
    return [scene["pieces"][place] for place in scene["cells"][cell]["charts"][0]["wide"]["data"]]


def lines(data):
    return pages.traces_of(json.dumps({"data": data}))


def unpacked(values):
    """Streamlit sends NumPy's arrays as bytes."""
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"]).tolist()
    return values


def query_of(text):
    return dict(pair.split("=") for pair in text.split("&") if pair)


@pytest.mark.parametrize(
    "address",
    [
        *(f"compare?sample=violin&view={view}&runs=200" for view in VIEWS),
        "compare?sample=shop&policies=greedy,attn3&limit=1&yardstick=optimal",
        "lp?sample=cafe&view=prices",
        "lab?family=instance&sample=violin&own-rounds-values=2,3",
        "theory?view=hard",
        "theory?sample-size=1",
        "black_box?view=chances&g=0.5,0.5,0.9",
    ],
)
def test_a_part_has_the_pages_own_figure_and_sentence(address):
    page, query = address.split("?")
    app, scene = pages.opened(page, **query_of(query)), content(f"/{address}")["scene"]
    drawn = {name: tuple(map(unpacked, axes)) for name, axes in pages.drawn(app).items()}
    assert lines(traces(scene)) == drawn != {}
    assert scene["cells"][0]["sentences"].replace("\xa0", " ")[:60] in pages.words(app)


@pytest.mark.parametrize(
    ("address", "component", "keys"),
    [
        ("lp?sample=shop&view=dual&select=item-2", "program", ("graph", "rows", "part", "select")),
        ("compare?sample=violin&view=edges&edge=2", "edges", ("rows", "stars", "opening", "sentence")),
        ("theory?view=proofs&alpha=0.4&proof=attn1", "proof", ("proofs", "chosen")),
        ("black_box?view=pacing&seed=3", "pacing", ("lists", "tally")),
    ],
)
def test_a_part_has_the_data_that_the_page_sends(address, component, keys):
    page, query = address.split("?")
    sent = pages.sent_to(pages.opened(page, **query_of(query)), component)
    scene = content(f"/{address}")["scene"]
    assert [scene[key] for key in keys] == [sent[key] for key in keys]


def test_the_player_opens_as_the_page_does():
    query = "sample=violin&policy=attn2&versus=plain&run=3&population=50&step=4&python=1"
    sent = pages.sent_to(pages.opened("step", **query_of(query)), "player")
    scene = content(f"https://example.org/osmt/step?{query}")["scene"]
    assert scene["board"] == json.loads(sent["board"])
    assert (scene["options"]["step"], scene["options"]["python"]) == ("4", True)


def test_many_runs_has_the_addresses_place_and_the_real_runs():
    scene = content("/runs?runs=100&played=37.4&policies=attn3")["scene"]
    assert [board["n"] for board in scene["boards"]] == [2, 4, 10, 20]
    (frame,) = (frame for frame in scene["boards"][2]["frames"] if frame["count"] == 37)
    result = osmt.simulate(osmt.sample("violins"), "attn3", runs=37)
    assert frame["columns"][0]["mean"][-1] == pytest.approx(result.rewards.mean() / result.lp_value, abs=1e-5)


def test_every_stop_of_the_guarantees_sliders_has_its_closed_form():
    scene = content("/theory?alpha=0.45&n=10")["scene"]
    alphas, counts = (slider["values"] for slider in scene["sliders"])
    assert [slider["values"][slider["start"]] for slider in scene["sliders"]] == ["0.45", "10"]
    for cell, (alpha, n) in enumerate((float(alpha), n) for alpha in alphas for n in counts):
        (attn1,) = (trace for trace in traces(scene, cell) if trace.get("name") == "ATTN1")
        truth = 1 - math.exp(-alpha) if n == "∞" else 1 - (1 - alpha / int(n)) ** int(n)
        assert attn1["y"][-1] == pytest.approx(truth)


def test_a_page_with_a_view_is_that_address():
    data = {"page": "compare", "sample": "violins", "settings": {"view": "safe"}}
    scene = parts.content(part_from(data, "Here", Path()))["scene"]
    assert scene == content("/compare?sample=violins&view=safe")["scene"]


def test_the_instance_comes_from_the_address_or_the_part_or_else_the_page():
    own = osmt.Instance(["pear"], ["Ann"], [("pear", "Ann", 0.5, 8)], 1, name="Stall")
    assert content(f"/instance?v=1&data={link.encode(own)}")["scene"]["heading"] == "The graph · Stall"
    assert part_from({"address": "/lp", "sample": "violin"}, "").instance == osmt.sample("violin")
    assert part_from({"address": "/runs?sample=shop&chosen=0"}, "").instance == osmt.sample("violins")


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ("address = '/lab?view=worst'", "search needs a server"),
        ("page = 'lab'\nsample = 'shop'\nsettings = { view = 'worst' }", "search needs a server"),
        ("address = '/lab?stopped=3'", "was stopped"),
        ("address = '/learn?lesson=greedy'", "only leads to them"),
        ("address = '/compare?v=1&kept=abc'", "does not hold its instance"),
        ("address = '/compair'", "no page 'compair'"),
        ("address = '/compare?view=saef'", "no view 'saef'"),
        ("address = '/compare?polices=greedy'", "no setting 'polices'"),
        ("address = '/compare?policies=os:getcwd'", "'policies'"),
        ("address = '/compare?v=99&sample=shop'", "version"),
        ("address = '/compare?sample=shop'\nsample = 'violin'", "names its instance"),
        ("address = '/compare'\nscene = { name = 'graph' }", "takes the place of"),
        ("address = '/compare'\nquestion = 'Why?'", "needs the key 'answer'"),
        ("address = '/theory?view=proofs&edge=99'", "no edge 99"),
        ("address = 'http://[/lp'", "not an address"),
        (r"address = '/lp'" + "\n" + r"text = '\(\gama\)'", r"\gama is no known command"),
        (r"address = '/lp'" + "\n" + r"text = '\(x^\)'", "cannot be read as TeX"),
    ],
)
def test_what_cannot_be_shown_is_an_error_that_names_the_part(own_folder, part, cause, capsys):
    (own_folder / "mine.toml").write_text(f"{HEAD}[[part]]\naddress = '/lp'\n[[part]]\n{part}", "utf-8")
    assert main(["publish", "-o", str(own_folder / "a.html"), "--lessons", str(own_folder)]) != 0
    message = capsys.readouterr().err
    assert "mine.toml, part 2: " in message and cause in message
    assert not (own_folder / "a.html").exists()


def test_braces_are_texs_in_a_formula_and_fields_outside():
    shown = content("/lp", text=r"$5 and $6, {instance.rounds} rounds, \(\frac{a}{n} = \gamma\)")
    assert shown["story"] == r"$5 and $6, 8 rounds, \(\frac{a}{n} = \gamma\)"
    (tree,) = shown["math"].values()
    assert '["mfrac"' in json.dumps(tree) and '"γ"' in json.dumps(tree, ensure_ascii=False)


def test_a_formula_holds_no_link_and_no_style():
    tex = r"\(\href{https://example.org}{x} \style{position:fixed}{y} \text{<img src=x>}\)"
    tree = json.dumps(content("/lp", text=tex)["math"][tex])
    assert not re.search('"(href|style|img)"', tree)


def published(folder, *addresses):
    (folder / "mine.toml").write_text(HEAD + "".join(f"[[part]]\naddress = '{a}'\n" for a in addresses))
    return main(["publish", "-o", str(folder / "a.html"), "--lessons", str(folder), "--only", "mine"])


def test_one_file_holds_only_what_its_parts_use_and_replaces_only_its_own(own_folder, capsys):
    def held():
        return set(re.findall('application/json" id="(.*?)"', (own_folder / "a.html").read_text("utf-8")))

    assert published(own_folder, "/compare?sample=violin") == 0
    assert held() == {"outline", "font", "part-mine-1", "scene-chart", "plotly"}
    assert published(own_folder, "/lp") == 0
    assert held() == {"outline", "font", "part-mine-1", "scene-program"}
    (own_folder / "a.html").write_text("My own page")
    assert published(own_folder, "/lp") != 0
    assert "was not written by osmt publish" in capsys.readouterr().err
    assert (own_folder / "a.html").read_text() == "My own page"


def test_a_stored_lecture_downloads_as_a_lesson_that_says_the_same(tmp_path):
    title, *views = map(json.loads, FROZEN.values())
    views = [{"address": view["address"], "caption": view["caption"]} for view in views]
    file = lecture.as_lesson_file({"title": title["title"], "views": views})
    assert (
        file["name"] == "week-3-holding-back.toml" and tomllib.loads(file["text"])["title"] == title["title"]
    )
    (tmp_path / file["name"]).write_text(file["text"], "utf-8")
    (lesson,) = read_lessons(tmp_path).values()
    for view, part in zip(views, lesson.parts, strict=True):
        assert parts.content(part) == lecture.present(view, 1, None)["part"]
        assert parts.content(part)["story"] == view["caption"]


@pytest.mark.parametrize("address", ["/compare?runs=1000000&exact=0&data=", "/lab?instances=50000&data="])
def test_a_visitors_lecture_keeps_to_the_servers_limits(address):
    large = link.encode(osmt.generate("uniform", items=30, types=30, rounds=2000))
    scene = lecture.present({"address": address + large, "caption": ""}, 4, None)["part"]["scene"]
    assert scene["name"] == "mistake" and re.match("View 4: .*(would take|too large)", scene["message"])
