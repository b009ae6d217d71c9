import gc
import os
import re
import time
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import osmt
from osmt.formats import link
from scripts import driving

expect.set_options(timeout=30_000)  # other tests share the processor
# Most of a page's cost is compiling Streamlit's scripts. With these, one process does it once, and does not
# optimise what a short test will hardly run again.
THRIFTY = (
    "--process-per-site",
    "--js-flags=--no-flush-bytecode --min-semi-space-size=64 --initial-old-space-size=1024"
    " --invocation-count-for-maglev=5000 --invocation-count-for-turbofan=30000 --single-threaded-gc",
    # Streaming parses a script again before it looks in the cache, and the allocator's extras cost a
    # twentieth. The rest are of Playwright's own list, which this replaces.
    "--disable-features=ScriptStreaming,PartitionAllocBackupRefPtr,PartitionAllocMemoryReclaimer,"
    "PartitionAllocSchedulerLoopQuarantine,PartitionAllocZappingByFreeFlags,PartitionAllocWithAdvancedChecks,"
    "PartitionAllocEventuallyZeroFreedMemory,PaintHolding,AvoidUnnecessaryBeforeUnloadCheckSync,HttpsUpgrades,"
    "DestroyProfileOnBrowserClose,ThirdPartyStoragePartitioning,MediaRouter,OptimizationHints,"
    "NetworkTimeServiceQuerying,PreconnectToSearch,LensOverlay,AimEnabled",
)
FORGET_INSTANCES = """Object.keys(localStorage)
  .filter((key) => key.startsWith("osmt-instances/"))
  .forEach((key) => localStorage.removeItem(key))"""
gc.set_threshold(50_000)  # collect less often than at the usual 700


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share a process and what it has computed, as do the course's. The long ones go first."""
    groups = {}
    for item in items:
        name = "course" if re.search(r"course(/|\.md)", item.nodeid) else item.nodeid.partition(".py")[0]
        item.add_marker(pytest.mark.xdist_group(name))
        groups.setdefault(name, []).append(item)

    def haste(name):
        in_browser = sum("browser" in item.fixturenames for item in groups[name])
        is_brief = name.startswith(("tests/formats", "tests/model"))
        return name in ("course", "tests/test_docs"), in_browser, not is_brief

    items[:] = [item for name in sorted(groups, key=haste, reverse=True) for item in groups[name]]


def pytest_collection_finish():
    gc.freeze()  # or every full collection would walk all the libraries


class Line:
    """A page's connection to its server, which a test can cut, or on which it can hold up the answers."""

    def __init__(self, page):
        self._page, self._sockets, self._is_down, self._held = page, [], False, None
        page.route_web_socket(re.compile("stream"), self._connect)

    def _connect(self, socket):
        server = socket.connect_to_server()
        server.on_message(lambda message: self._pass_on(socket, message))
        self._sockets.append((socket, server))
        if self._is_down:
            self._cut()

    def _pass_on(self, socket, message):
        if self._held is None:
            socket.send(message)
        else:
            self._held.append((socket, message))

    @contextmanager
    def held(self):
        self._held = []
        yield
        while self._held:  # more can arrive meanwhile
            socket, message = self._held.pop(0)
            socket.send(message)
        self._held = None

    def wait_for_answer(self):
        """Until one is being held."""
        self._wait_until_held(lambda message: True)

    def wait_for_whole_answer(self):
        """Until the end of a run is being held."""
        self._wait_until_held(lambda message: ForwardMsg.FromString(message).HasField("script_finished"))

    def _wait_until_held(self, is_awaited):
        deadline = time.monotonic() + 60
        while not any(is_awaited(message) for _, message in self._held):
            assert time.monotonic() < deadline, "The server did not answer."
            self._page.evaluate("new Promise(requestAnimationFrame)")

    def _cut(self):
        while self._sockets:
            for end in self._sockets.pop():
                end.close()

    @contextmanager
    def down(self):
        self._is_down = True
        self._cut()
        yield
        self._is_down = False


class Tab:
    """A browser tab that fails its test on any console error, or any request to another host."""

    def __init__(self, context, server):
        self.server, self.faults, self.expected = server, [], ()
        self.page = context.new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._note_error)
        local = ("http://127.0.0.1:", "data:", "blob:", "file:")
        self.page.on(
            "request", lambda request: request.url.startswith(local) or self.faults.append(request.url)
        )

    def _note_error(self, message):
        if message.type == "error":  # a failed request goes by its address
            is_request = message.text.startswith("Failed to load resource")
            self.faults.append(f"{message.location['url']}: {message.text}" if is_request else message.text)

    def open(self, path=""):
        driving.visit(self.page, path if "://" in path else self.server.url(path))
        return self.page

    def breakable_line(self):
        self.expected += ("Cannot send rerun backMessage",)  # Streamlit's words for a message that it drops
        return Line(self.page)

    def settle(self):
        driving.settle(self.page)

    def go(self, title, tab=None):
        self.page.get_by_role("link", name=title, exact=True).click()
        if tab:
            self.choose(tab)
        else:
            self.settle()

    def choose(self, option):
        self.page.get_by_role("radio", name=option, exact=True).click()
        self.settle()

    @property
    def address(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    @property
    def instance(self):
        query = self.address
        return link.decode(query["data"]) if "data" in query else osmt.sample(query["sample"])

    def reload(self):
        self.page.reload()
        self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def pick(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def upload(self, name, data):
        self.open("instance")
        self.press("Import")
        self.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": data})

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label).first.click()
        return download.value.path().read_bytes()


@pytest.fixture(autouse=True)
def thrifty_app_tests(monkeypatch):
    """An AppTest would search every installed package for components, and poll its page each millisecond."""

    def wait_for_script(runner, timeout):
        runner._script_thread.join(timeout)
        assert runner.script_stopped(), f"The page ran for more than {timeout} s."

    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", lambda: [])
    monkeypatch.setattr("streamlit.testing.v1.local_script_runner.require_widgets_deltas", wait_for_script)


@pytest.fixture(scope="session")
def browser():
    if not driving.find_chromium():
        stop = pytest.fail if os.environ.get("OSMT_REQUIRE_BROWSER") else pytest.skip
        stop("Browser tests need Chromium on the PATH, or its path in OSMT_BROWSER.")
    with driving.chromium(*THRIFTY) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with driving.serving() as server:
        yield server
        _, *more = server.log.read_text().splitlines()
        assert not more, "\n".join(["The server printed more than its greeting:", *more[-25:]])


@pytest.fixture(scope="session")
def profile(browser, server):
    """Most tabs share one, and the process that its first tab keeps alive. Each is still a new visit."""
    context = browser.new_context(viewport=driving.PROJECTOR)
    context.new_page().goto(server.url("_stcore/health"))
    return context


@pytest.fixture
def new_tab(browser, profile, server):
    tabs = []

    def new(elsewhere=None, viewport=driving.PROJECTOR, color_scheme=None, reduced_motion=None, **device):
        apart = (elsewhere or device) and browser.new_context(**device)
        tabs.append(tab := Tab(apart or profile, elsewhere or server))
        tab.page.set_viewport_size(viewport)
        tab.page.emulate_media(color_scheme=color_scheme, reduced_motion=reduced_motion)
        return tab

    yield new
    faults = [fault for tab in tabs for fault in tab.faults if not fault.startswith(tab.expected)]
    for tab in tabs:
        (tab.page if tab.page.context == profile else tab.page.context).close()
    profile.pages[0].evaluate(FORGET_INSTANCES)
    assert faults == []


@pytest.fixture
def tab(new_tab):
    return new_tab()
