import pytest

from osmt.cli import main
from osmt.features.course.lessons import lessons


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web") / "maths é" / "week 1"
    assert main(["publish", "-o", str(folder)]) == 0
    return folder


@pytest.fixture
def own_folder(tmp_path):
    """For a teacher's lessons, which are forgotten afterwards."""
    built_in = dict(lessons())
    (tmp_path / "lessons").mkdir()
    yield tmp_path / "lessons"
    lessons().clear()
    lessons().update(built_in)
