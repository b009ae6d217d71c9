"""Every public name has an example in its docstring, which runs and gives what it shows."""

import doctest

import pytest

import osmt


@pytest.mark.parametrize("name", osmt.__all__)
def test_the_examples_of_a_public_name(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(getattr(osmt, name), name, globs={"osmt": osmt}):
        runner.run(examples)
    assert runner.tries and not runner.failures
