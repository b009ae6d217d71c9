"""Make the README's pictures from the real app: python -m scripts.screenshots"""

from io import BytesIO

from PIL import Image

from scripts.driving import PROJECTOR, ROOT, chromium, serving, settle, visit

_FOLDER = ROOT / "docs" / "images"
_PICTURES = {
    "runs": "runs",
    "edges": "compare?sample=violins&view=edges",
    "lp": "lp?sample=shop",
    "compare": "compare?sample=violins",
    "play": "play",
}
_STEPS, _MILLISECONDS = 24, 1_800


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR, reduced_motion="reduce")
        for name, address in _PICTURES.items():
            visit(page, server.url(address))
            page.screenshot(path=_FOLDER / f"{name}.png")
        visit(page, server.url("instance?sample=violin&policies=attn3,plain,greedy"))
        page.get_by_role("button", name="Range").nth(1).click()
        settle(page)
        page.screenshot(path=_FOLDER / "instance.png")
        visit(page, server.url("step"))
        frames = []
        for _ in range(_STEPS):
            page.keyboard.press("ArrowRight")
            frames.append(Image.open(BytesIO(page.screenshot())))
    frames[0].save(
        _FOLDER / "step.gif", save_all=True, append_images=frames[1:], duration=_MILLISECONDS, loop=0
    )


if __name__ == "__main__":
    main()
