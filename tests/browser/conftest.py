"""Tests share a browser and a server, whose store is emptied for each."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import PATIENCE_SECONDS, Planner, Server, launch_chromium


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        if chromium is None:
            missing = "No browser: install Chromium, Chrome or Edge, or run `python -m playwright install chromium`."
            (pytest.fail if os.environ.get("LOTWISE_REQUIRE_BROWSER") else pytest.skip)(missing)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server"))
    server.start()
    yield server
    server.kill()


@pytest.fixture
def server(shared_server):
    shared_server.empty()
    return shared_server


@pytest.fixture
def new_planner(browser, server):
    """Opens tabs in one context, whose cache spares each the loading of scripts. None may have asked another host."""
    planners = []

    def make():
        planners.append(Planner(browser, server, next(iter(browser.contexts), None)))
        return planners[-1]

    yield make
    for planner in planners:
        planner.page.close()
    assert not [url for planner in planners for url in planner.outside]


@pytest.fixture
def planner(new_planner):
    return new_planner()
