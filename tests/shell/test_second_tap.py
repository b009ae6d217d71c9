"""A second tap does not press what has just appeared, and nothing else is held up."""

import pytest
from playwright.sync_api import expect

from osmt.shell import web

# Each button counts its presses. One stays, one is renamed, and one is replaced some time later.
BUTTONS = """
guardSecondTaps();
const root = document.body.appendChild(document.createElement("div")).attachShadow({ mode: "open" });
window.presses = [];
function button(label, then) {
  const node = Object.assign(document.createElement("button"), { textContent: label });
  node.style.cssText = "display: block; width: 200px; height: 80px";
  node.onclick = () => { presses.push(node.textContent); then?.(node); };
  return node;
}
root.append(
  button("Step"),
  button("Reveal", (node) => { node.textContent = "Again"; }),
  button("Next", (node) => setTimeout(() => node.replaceWith(button("Answer")), 2000)),
);
"""


@pytest.mark.parametrize("by_touch", [False, True])
def test_only_a_control_that_has_just_changed_ignores_a_tap(browser, by_touch):
    with browser.new_context(has_touch=by_touch) as context:
        page = context.new_page()
        page.clock.install(time=0)
        page.goto("data:text/html,<body style='margin: 0'>")
        page.clock.pause_at(3_600)
        script = web.read("shell/web/second_tap.js").replace("export ", "")
        page.add_script_tag(content=script + BUTTONS)
        tap = page.touchscreen.tap if by_touch else page.mouse.click

        def presses(*steps):
            """Tap at each height, then let so many milliseconds pass."""
            for y, pause in steps:
                tap(100, y)
                page.clock.run_for(pause)
            return page.evaluate("presses.splice(0)")

        assert presses((40, 60), (42, 60), (40, 60)) == ["Step"] * 3
        assert presses((120, 200), (124, 600), (120, 600)) == ["Reveal", "Again"]
        assert presses((200, 2_100), (200, 50)) == ["Next"]
        expect(page.locator(".second-tap")).to_be_attached()
        page.get_by_role("button", name="Answer").press("Enter")
        assert presses((40, 0)) == ["Answer", "Step"]
