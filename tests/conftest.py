import os
import shutil

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

import cadgen
from cadgen.core.units import display_units
from tests import support

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("quick")


@pytest.fixture
def millimetres():
    """Sets the display unit for a test that calls private functions. Public ones must set it themselves."""
    with display_units("mm"):
        yield


@pytest.fixture(scope="session")
def tool():
    """Gives the path of a system tool. Without it the test is skipped, but under CI it fails."""

    def find(name, package):
        if path := shutil.which(name):
            return path
        return (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"needs {name}: apt-get install {package}"
        )

    return find


@pytest.fixture(scope="session")
def reference_package(tmp_path_factory):
    """The folder into which the reference disk was built, as "ref"."""
    folder = tmp_path_factory.mktemp("reference")
    cadgen.build(support.write(folder, support.reference()), folder / "out")
    return folder / "out"


@pytest.fixture(scope="module")
def browser(tool):
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--enable-unsafe-swiftshader",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=tool("chromium", "chromium"), args=quiet)
