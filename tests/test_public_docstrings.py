"""Every public function and method names its arguments, and its example runs."""

import doctest
import inspect

import pytest

import cadgen

PUBLIC = {name: getattr(cadgen, name) for name in cadgen.__all__ if name != "__version__"}
METHODS = {
    f"Model.{name}": method
    for name, method in inspect.getmembers(cadgen.Model, inspect.isfunction)
    if not name.startswith("_")
}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)} | METHODS


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_argument_is_explained(name):
    text = inspect.getdoc(FUNCTIONS[name])
    arguments = [argument for argument in inspect.signature(FUNCTIONS[name]).parameters if argument != "self"]
    assert [argument for argument in arguments if f"{argument}: " not in text] == []
    assert ">>> " in text


@pytest.mark.parametrize(
    "name", [name for name, value in (PUBLIC | METHODS).items() if ">>> " in value.__doc__]
)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc((PUBLIC | METHODS)[name])
    example = doctest.DocTestParser().get_doctest(text, {"cadgen": cadgen}, name, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0
