import os

import pytest

from solver.run.compiled import compile_all

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the processes that the tests start, whose idle threads would spin
os.environ["LOTWISE_TODAY"] = "2099-01-01"  # so that dated plants lie in the past, and start with their first period


def pytest_sessionstart():
    """Runs before the parallel workers start, so all tests and their processes share one warm compile cache."""
    compile_all()


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
