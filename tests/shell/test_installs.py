"""The ways to get the app: a wheel, pip from git, and Streamlit in a checkout."""

import os
import re
import subprocess
import sys

import pytest
from playwright.sync_api import expect

import osmt
from osmt.formats import link
from osmt.formats.samples import sample_names
from scripts import driving

STREAMLIT_RUN = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "app.py",
    "--server.headless",
    "true",
    "--server.port",
)


def pip(command, *arguments):
    offline = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index")
    subprocess.run([sys.executable, "-m", "pip", command, *offline, *map(str, arguments)], check=True)


def test_a_wheel_serves_the_app_from_any_folder_with_no_home_and_writes_nothing_to_itself(new_tab, tmp_path):
    site = tmp_path / "site"
    pip("wheel", "--wheel-dir", tmp_path, driving.ROOT)
    pip("install", "--target", site, *tmp_path.glob("*.whl"))
    installed = set(site.rglob("*"))
    osmt.save(osmt.generate("regular"), tmp_path / "own.json")
    environment = {name: value for name, value in os.environ.items() if "CACHE" not in name}
    environment |= {"PYTHONPATH": str(site), "HOME": os.devnull, "TMPDIR": str(tmp_path)}
    command = (site / "bin" / "osmt", "app", "own.json", "--no-browser", "--port")
    # One small kernel shows where compiled code goes. The server would compile them all.
    compile_one = "import numpy, osmt.engine.alias as a; a.alias_table(numpy.ones((10**6, 1)))"
    with_a_home = environment | {"HOME": str(tmp_path)}
    for each in (environment, with_a_home):
        subprocess.run([sys.executable, "-c", compile_one], cwd=tmp_path, env=each, check=True)
    assert [path for path in tmp_path.rglob("*.nbc") if site not in path.parents]
    with driving.serving(command, cwd=tmp_path, env=environment | {"OSMT_COMPILE": "never"}) as server:
        tab = new_tab(server)
        tab.page.goto(server.url("step"))
        expect(tab.page.locator(".player")).to_contain_text("buyer 5", timeout=180_000)
        tab.pick("Instance", "The greedy trap")
        tab.go("Learn")
        expect(tab.page.locator("[class*=st-key-lesson-cards] button").first).to_be_visible()
        expect(tab.page.get_by_test_id("stSidebarNav")).to_have_count(0)  # so the bundled settings were read
        tab.page.close()
        assert len(server.log.read_text().splitlines()) == 1
    assert set(site.rglob("*")) == installed


@pytest.mark.skipif(not (driving.ROOT / ".git").exists(), reason="This is not a git checkout.")
def test_pip_installs_the_whole_app_from_git(tmp_path):
    pip("install", "--target", tmp_path, f"git+{driving.ROOT.as_uri()}")
    bundled = tmp_path / "osmt" / "bundled"
    assert {path.stem for path in (bundled / "sample_instances").iterdir()} == set(sample_names())
    assert (bundled / "pages" / "step.py").is_file() and (bundled / ".streamlit" / "config.toml").is_file()
    command, environment = [tmp_path / "bin" / "osmt", "solve", "greedy-trap"], {"PYTHONPATH": str(tmp_path)}
    output = subprocess.check_output(command, cwd=tmp_path / "bin", env=os.environ | environment, text=True)
    assert "LP value 100" in output


def test_a_share_link_is_the_first_visit_of_another_server_which_streamlit_runs(tab, new_tab):
    instance = osmt.generate("skewed", items=40, types=40, seed=2)
    tab.open(f"compare?seed=9&runs=300&data={link.encode(instance)}")
    tab.press("Greedy")
    tab.press("Share")
    shared = tab.page.locator(".st-key-share-link code").inner_text()
    assert "v=1" in shared
    with driving.serving(STREAMLIT_RUN) as other:
        friend = new_tab(other)
        # Without osmt's routes, Streamlit first looks for its server below the page's own address.
        friend.expected += tuple(
            f"{other.url('compare/_stcore')}/{name}" for name in ("health", "host-config")
        )
        page = friend.open(shared.replace(tab.server.url(), other.url()))
        expect(page.locator(".js-plotly-plot .trace").first).to_be_attached()
        expect(page.get_by_role("combobox", name="Instance")).to_have_value(re.compile("^Yours: "))
        results = page.locator(".infolayer")
        expect(results).to_have_text(tab.page.locator(".infolayer").text_content())
        expect(results).to_contain_text(f"{osmt.simulate(instance, 'greedy', 300, 9).ratio:.3f}")
        friend.go("Learn")
        expect(page.locator(".runs .tile").first).to_be_attached()
        page.close()
