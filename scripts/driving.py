"""Start a real server and drive it in Chromium: for tests, benchmarks and screenshots."""

import http.client
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
OSMT_APP = (sys.executable, "-m", "osmt", "app", "--no-browser", "--port")
PROJECTOR = {"width": 1280, "height": 720}
# The first is Chromium with no window around it, which takes a fifth less time.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_QUIET = ("--disable-background-networking", "--disable-component-update", "--disable-sync")
_SMOOTH_TEXT = "--font-render-hinting=none"  # as with a window
# Idle, and so for a moment: one run often sets off another. A busy server is slow even to say that it is
# running, so a request with no answer yet counts as running too.
_SETTLED = """() => {
  if (!window.askedAt) {
    window.askedAt = -Infinity;
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
      window.askedAt = performance.now();
      const answered = () => Object.assign(window, { askedAt: -Infinity, idleSince: null });
      this.addEventListener("message", answered, { once: true });
      send.call(this, data);
    };
  }
  const idle = document.querySelector('[data-test-script-state="notRunning"] [class*="st-key-page-"]')
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
    && [...document.querySelectorAll('[data-testid^="stBidiComponent"]')]
      .every((view) => view.dataset.view === "ready" || view.closest('[class*="st-key-answers-"]'))
    && !document.querySelector(".stPlotlyChart:not(:has(.main-svg))")
    && performance.now() - window.askedAt > 5000;
  if (!idle || !window.idleSince) window.idleSince = idle && performance.now();
  return idle && performance.now() - window.idleSince > 120 && !(window.idleSince = null);
}"""


@dataclass
class Server:
    port: int
    process: subprocess.Popen[bytes]
    log: Path

    def url(self, path: str = "") -> str:
        return f"http://127.0.0.1:{self.port}/{path}"


def find_chromium() -> str | None:
    return os.environ.get("OSMT_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=[*_QUIET, _SMOOTH_TEXT, *flags]
        )
        yield browser
        browser.close()


@contextmanager
def serving(
    command: Sequence[str] = OSMT_APP, after: Sequence[str] = (), port: int = 0, **options: Any
) -> Iterator[Server]:
    """Run `command`, then `port` or a free port's number, then `after`. The options go to Popen.

    The server keeps its rooms in a folder of its own, never in the user's.
    """
    with socket.create_server(("127.0.0.1", port)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("wb") as log:
        environment = {**options.get("env", os.environ), "OSMT_DATA_DIR": folder}
        process = subprocess.Popen(
            [*command, str(port), *after],
            stdout=log,
            stderr=log,
            start_new_session=True,
            **{"cwd": ROOT} | options | {"env": environment},
        )
        try:
            server = Server(port, process, Path(log.name))
            _wait_until_up(server)
            yield server
        finally:
            process.kill()
            with suppress(AttributeError, ProcessLookupError):  # Windows has no groups
                os.killpg(process.pid, signal.SIGKILL)  # its workers, and its compiler
            process.wait()


def settle(page: Page) -> None:
    page.wait_for_function(_SETTLED, polling=30, timeout=120_000)


def visit(page: Page, url: str) -> None:
    page.goto(url)
    settle(page)


def _wait_until_up(server: Server) -> None:
    deadline = time.monotonic() + 90
    while server.process.poll() is None and time.monotonic() < deadline:
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=5)
        with suppress(OSError):
            connection.request("GET", "/_stcore/health")
            if connection.getresponse().status == 200:
                return
        time.sleep(0.03)
    raise RuntimeError(f"The server did not start:\n{server.log.read_text()}")
