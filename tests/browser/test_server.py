"""A server of its own, with a password and then with a store that fails."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from lotwise.server.serve import PASSWORD_VARIABLE
from tests.browser.driver import Planner, Server
from tests.lotwise.server.test_serve import UPGRADE, status


@pytest.fixture
def locked(tmp_path, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "blå ko")
    server = Server(tmp_path)
    server.start()
    yield server
    server.kill()


def test_the_password_is_asked_once_and_a_store_that_takes_nothing_is_named(browser, locked):
    assert status(locked.port, "/") == status(locked.port, "/media/plan.xlsx") == 401
    assert status(locked.port, "/_stcore/stream", Origin=locked.url, **UPGRADE) == 403
    planner = Planner(browser, locked)
    with closing(planner.context):
        page = planner.page
        page.goto(locked.url)
        for typed, answer in (("blue cow", "That is not the password"), ("blå ko", "Upload your files")):
            page.get_by_label("Password").fill(typed)
            page.get_by_role("button", name="Open", exact=True).click()
            expect(page.get_by_text(answer)).to_be_visible()
        (locked.folder / "data" / "lotwise.db-journal").mkdir()  # so that no transaction can be written
        planner.click("Open Stool workshop")
        expect(page.get_by_role("alert")).to_contain_text("Lotwise cannot use its store")
        (locked.folder / "data" / "lotwise.db-journal").rmdir()
        planner.click("Go on")
        planner.load(planner.button("Open Stool workshop").click)
