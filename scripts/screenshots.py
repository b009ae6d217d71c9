"""Make the README's pictures from the real app: python -m scripts.screenshots"""

from io import BytesIO

from PIL import Image

from scripts.driving import PROJECTOR, ROOT, chromium, serving, visit

_FOLDER = ROOT / "docs" / "images"
_STEPS, _MILLISECONDS = 24, 1_800


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR, reduced_motion="reduce")
        visit(page, server.url("compare"))
        page.screenshot(path=_FOLDER / "compare.png")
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
