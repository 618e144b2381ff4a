"""Drives a real server on loopback with a real browser. Run as a module, it exits with 1 if there is no browser."""

import contextlib
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Error, expect, sync_playwright

from lotwise.reading.clean import clean_tables
from lotwise.store import data_sets, plans
from lotwise.store.database import Database

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 60
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
IDLE = '[data-testid="stApp"][data-test-script-state="notRunning"][data-test-connection-state="CONNECTED"]'


class Server:
    def __init__(self, folder, port=None):
        self.folder, self.port, self.process = folder, port or _free_port(), None
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self, command=None):
        """`command` stands in for `lotwise` and its flags."""
        command = command or ["lotwise", "--port", str(self.port), "--data-dir", str(self.folder / "data")]
        with (self.folder / "server.log").open("wb") as log:
            self.process = subprocess.Popen([sys.executable, "-m", *command], cwd=ROOT, stdout=log, stderr=log)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            assert self.process.poll() is None and time.monotonic() < deadline, self.log()
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", self.port)) and "is running at" in self.log():
                    return
            time.sleep(0.05)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def restart(self):
        """Kills the server without warning and starts it again on the same data. Visit a page afterwards."""
        self.kill()
        self.start()

    def empty(self):
        """Deletes all that is stored. Ids are never given twice, so nothing that the server has cached comes back."""
        with contextlib.closing(Database(self.folder / "data")) as db:
            for data_set in data_sets.listed(db):
                data_sets.delete(db, data_set)
            db.rows("DELETE FROM settings")
            db.rows("DELETE FROM sources")

    def store(self, name, result):
        """Adds a data set whose base scenario has this plan."""
        with contextlib.closing(Database(self.folder / "data")) as db:
            plans.add(db, data_sets.create(db, name, clean_tables(result.problem)).id, result)

    def log(self):
        return (self.folder / "server.log").read_text(encoding="utf-8", errors="replace")


class Planner:
    """One tab, in a new browser context unless it is given one. `page` is its Playwright page."""

    def __init__(self, browser, server, context=None):
        self.server, self.outside = server, []
        self.context = context or browser.new_context(viewport={"width": 1440, "height": 1000}, reduced_motion="reduce")
        self.context.set_default_timeout(PATIENCE_SECONDS * 1000)
        self.page = self.context.new_page()
        self.page.on("request", self._note)

    def visit(self, path=""):
        """Loads an address afresh, such as "" or "plan"."""
        self.page.goto(f"{self.server.url}/{path}")
        expect(self.page.get_by_role("heading", level=1)).to_be_visible()
        self.settle()

    def go(self, title):
        """Clicks a page in the navigation. A click can be lost while the page redraws, so this tries once more."""
        link = self.page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True)
        link.click()
        try:
            expect(self.page).to_have_title(f"{title} · Lotwise", timeout=10_000)
        except AssertionError:
            link.click()
        expect(self.page).to_have_title(f"{title} · Lotwise")
        self.settle()

    def settle(self):
        """Waits until the page is drawn, and checks that it shows no exception."""
        self.page.wait_for_timeout(150)
        self.page.wait_for_selector(IDLE)
        assert not self.page.get_by_test_id("stException").all_inner_texts()

    def button(self, label):
        """The button with this label, whatever its icon."""
        return self.page.get_by_role("button").filter(has=self.page.get_by_text(label, exact=True)).filter(visible=True)

    def click(self, label):
        self.button(label).click()
        self.settle()

    def tab(self, title):
        self.page.get_by_role("tab", name=title).click()
        self.settle()

    def as_analyst(self):
        self.page.get_by_text("For analysts", exact=True).click()
        self.settle()

    def choose(self, label, option):
        """Picks an option in a select box. Its list closes whenever the page moves under it, so this tries again."""
        for _ in range(PATIENCE_SECONDS // 3):
            self.page.get_by_role("combobox", name=label).click()
            with contextlib.suppress(Error):
                self.page.get_by_role("option", name=option, exact=True).click(timeout=3000)
                return self.settle()
        raise AssertionError(f"{label} does not offer {option}.")

    def open_sample(self, name="Stool workshop"):
        """Into an empty store."""
        self.visit()
        self.load(self.button(f"Open {name}").click)

    def upload(self, *paths):
        """Uploads files that load without further questions."""
        self.visit()
        self.load(lambda: self.page.locator("input[type=file]").set_input_files(paths))

    def set_up_solve(self, seconds, model=None):
        self.go("Plan")
        if model:
            self.page.get_by_test_id("stRadio").get_by_text(model.upper()).first.click()
            self.settle()
        budget = self.page.get_by_role("spinbutton", name="Time budget (seconds)")
        budget.fill(str(seconds))
        budget.press("Enter")
        self.settle()

    def start_solve(self, seconds=2, model=None):
        self.set_up_solve(seconds, model)
        self.button("Solve").click()

    def solve(self, seconds=2, model=None):
        """Solves the current scenario, and waits for the end."""
        self.set_up_solve(seconds, model)
        self.await_plan(self.button("Solve").click)

    def await_plan(self, act):
        """Does something that starts a solve, and waits until the Plan page shows all of its plan."""
        earlier = self.page.locator("[class*=st-key-outcome_]").evaluate_all("found => found.map(e => e.className)")
        act()
        self.page.wait_for_function(
            "old => [...document.querySelectorAll('[class*=st-key-outcome_]')].some(e => !old.includes(e.className))",
            arg=earlier,
        )
        self.settle()

    def download(self, label):
        """Clicks a download button and returns the saved file."""
        with self.page.expect_download() as pending:
            self.button(label).click()
        path = self.server.folder / pending.value.suggested_filename
        pending.value.save_as(path)
        return path

    def load(self, act):
        """Does something that opens a new data set, and waits for that."""
        before = self.page.url
        act()
        self.page.wait_for_url(lambda url: url != before and "scenario=" in url)
        self.settle()

    def _note(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname != "127.0.0.1":
            self.outside.append(request.url)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def launch_chromium(playwright):
    """Chromium or Chrome from PATH, else Playwright's own, else an installed Chrome or Edge. None without any."""
    on_path = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    for choice in [
        *({"executable_path": path} for path in on_path if path),
        {},
        {"channel": "chrome"},
        {"channel": "msedge"},
    ]:
        try:
            return playwright.chromium.launch(args=QUIET, **choice)
        except Error:
            continue
    return None


if __name__ == "__main__":
    with sync_playwright() as started:
        sys.exit(launch_chromium(started) is None)
