import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("POLLGUI_TEST_PLATFORM", "offscreen")

# The tests run side by side, and idle BLAS threads would spin on the other tests' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pollgui import InputError
from pollgui.figures.drawing.startup import require_qt

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_configure():
    try:
        require_qt(display=True)
    except InputError as error:
        raise pytest.UsageError(str(error)) from None


@pytest.fixture(scope="session")
def qapp_args():
    return ["pollgui-tests"]


@pytest.fixture(autouse=True)
def collect_garbage_on_main_thread():
    """As in the application: a widget freed on a worker thread would crash Qt."""
    gc.disable()
    yield
    gc.collect(0)


@pytest.fixture
def reference_data():
    """Third-party data, which may lie beside the checkout but is no part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data is not here")
    return folder
