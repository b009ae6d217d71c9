"""A lecture in the browser: from Share to the class and to the students' file; and saving pictures."""

import io
import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from osmt.cli import main
from tests.accessibility import serious_faults

CAPTION = r"For $5, 2*3*4 <b>{x}</b> is \(\gamma_t^*\)"


def add(tab, path):
    page = tab.open(path)
    tab.press("Share")
    page.get_by_role("button", name="Add to my lecture").click()
    expect(page.locator(".adding")).to_contain_text("✓")


def test_a_lecture_is_collected_ordered_presented_and_handed_out(new_tab, tmp_path):
    tab = new_tab(locale="en-GB")  # with storage of its own
    for path in ("lp?sample=violin", "compare?sample=violins&view=safe", "theory?view=proofs"):
        add(tab, path)
    page = tab.page
    tab.go("Open my lecture →")
    titles = page.locator(".lecture li a")
    expect(titles).to_have_text(["The LP · The violin", "Safe items · Violins and bows", "The proofs"])
    page.get_by_label("Caption of view 2").fill(CAPTION)
    page.get_by_label("Title").fill("Week 3")
    page.get_by_label("Move up: view 2").click()
    page.get_by_label("Remove: view 2").click()
    page.get_by_role("button", name="Undo").click()
    page.get_by_label("Remove: view 3").click()
    tab.reload()
    expect(titles).to_have_text(["Safe items · Violins and bows", "The LP · The violin"])
    expect(page.locator(".lecture")).to_contain_text("Safari")
    assert serious_faults(page) == []
    (tmp_path / "handout.html").write_bytes(tab.download("for students"))

    def follow(page):
        expect(page.locator(".story")).to_contain_text("For $5, 2*3*4 <b>{x}</b> is")
        expect(page.locator(".story math msubsup")).to_have_text("γt*")
        expect(page.locator(".chart .legend")).to_contain_text("each item")
        page.keyboard.press("PageDown")
        expect(page.locator(".program")).to_be_visible()
        page.reload()
        expect(page.locator(".where")).to_have_text("Week 3 · Part 2 of 2")
        expect(page.locator(".program")).to_contain_text("violin")

    tab.press("Present")
    expect(page.get_by_role("button", name="Share")).to_have_count(0)
    student = new_tab(offline=True).page
    student.goto((tmp_path / "handout.html").as_uri() + "?token=kept")
    for each in (page, student):
        follow(each)
    assert "?token=kept#" in student.url


def test_a_view_that_needs_a_server_cannot_be_added(tab):
    page = tab.open("lab?view=worst&tries=40")
    tab.press("Share")
    expect(page.get_by_role("button", name="Add to my lecture")).to_be_disabled()
    expect(page.locator(".adding")).to_contain_text("needs a server")


def test_one_file_has_hover_and_sliders_works_in_a_sandbox_and_prints_a_part_to_a_page(tab, own_folder):
    addresses = ("theory", "runs?runs=10", "step", "instance")
    lesson = "".join(f"[[part]]\naddress = '/{address}'\n" for address in addresses)
    (own_folder / "mine.toml").write_text(f"title = 'T'\nsummary = ''\n{lesson}")
    assert (
        main(["publish", "-o", str(own_folder / "a.html"), "--lessons", str(own_folder), "--only", "mine"])
        == 0
    )
    (own_folder / "host.html").write_text(
        "<iframe sandbox=allow-scripts src=a.html width=1200 height=650></iframe>"
    )
    page = tab.page
    page.goto((own_folder / "host.html").as_uri())
    frame = page.frame_locator("iframe")
    expect(frame.locator(".chart")).to_contain_text("0.3935")
    frame.get_by_role("slider", name="α").fill("9")
    expect(frame.locator(".chart")).to_contain_text("0.6321")
    frame.locator(".nsewdrag").hover(
        position={"x": 3, "y": frame.locator(".nsewdrag").bounding_box()["height"] - 3}
    )
    expect(frame.locator(".hovertext")).to_contain_text("at 0")
    frame.get_by_role("button", name="Next", exact=True).click()
    frame.get_by_role("slider", name="Rounds (n)").fill("1")
    expect(frame.locator(".arrival")).to_contain_text("Round 4 of 4")

    page.goto((own_folder / "a.html").as_uri())
    page.get_by_role("button", name="Print").click()
    expect(page.locator(".printing")).to_contain_text("Save as PDF")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == len(addresses)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("instance", "teapot"),
        ("lp", "teapot"),
        ("step", "Round 1 of 8"),
        ("runs?runs=10", "ATTN3"),
        ("compare?view=edges", "planned g"),
        ("theory?view=proofs", "first round"),
        ("compare", "Round (t)"),
    ],
)
def test_every_picture_saves_as_light_svg_and_png(new_tab, path, words):
    tab = new_tab(color_scheme="dark")
    tab.open(path)
    picture = ElementTree.fromstring(tab.download("SVG"))
    tags = {element.tag.rpartition("}")[2] for element in picture.iter()}
    assert "path" in tags and not tags & {"foreignObject", "script"}
    (label, *_) = (each for each in picture.iterfind(".//{*}text") if words in "".join(each.itertext()))
    red, *_ = re.findall(r"rgb\((\d+)", label.get("fill") or label.get("style"))
    assert int(red) < 140, "Its text is dark, on white."
    image = Image.open(io.BytesIO(tab.download("PNG"))).convert("L")
    assert image.width == 3 * int(picture.get("width"))
    assert image.getpixel((0, 0)) == 255 and image.getextrema()[0] < 60
