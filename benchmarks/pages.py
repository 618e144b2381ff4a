"""Times the dashboard in a real browser: the upload, the first plan, Stop, a what-if, and drawing each page.

    python -m benchmarks.pages WORKBOOK [--model clspl] [--seconds 10] [--repeats 5]

A page's time runs from the click in the navigation until the server has finished and every chart is drawn.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Locator, expect, sync_playwright

from solver.run.compiled import compile_all
from tests.browser.driver import IDLE, Planner, Server, launch_chromium

PAGES = ("Data", "Plan", "Capacity", "Stock and cost", "What-if", "Release")
PATIENCE_MS = 600_000

# Timed inside the page, so that Playwright's own round trips are not counted.
_CLICK_AND_TIME = """async (target, [selector, text, idle]) => {
    const all = query => [...document.querySelectorAll(query)];
    const shown = () => all(selector).some(element => element.textContent.includes(text));
    const drawn = () => all(idle).length && !all('[data-testid=stSkeleton], [data-stale=true]').length
        && all('[data-testid=stPlotlyChart]').every(chart => chart.querySelector('.main-svg'));
    const began = performance.now();
    target.click();
    do await new Promise(requestAnimationFrame); while (!shown() || (idle && !drawn()));
    return (performance.now() - began) / 1000;
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workbook", type=Path)
    parser.add_argument("--model", choices=("mlclsp", "clspl"), default="mlclsp")
    parser.add_argument("--seconds", type=float, default=10, help="how long the search goes before Stop is pressed")
    parser.add_argument("--repeats", type=int, default=5, help="redraws of each page")
    parser.add_argument("--port", type=int)
    options = parser.parse_args()
    compile_all()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        if browser is None:
            raise SystemExit("No browser: install Chromium, Chrome or Edge.")
        server = Server(Path(folder), options.port)
        try:
            server.start()
            planner = Planner(browser, server)
            planner.context.set_default_timeout(PATIENCE_MS)
            expect.set_options(timeout=PATIENCE_MS)
            time_solving(planner, options.workbook, options.model, options.seconds)
            time_what_if(planner)
            time_pages(planner, options.repeats)
        finally:
            server.kill()


def time_solving(planner: Planner, workbook: Path, model: str, seconds: float) -> None:
    planner.visit()
    began = time.perf_counter()
    planner.load(lambda: planner.page.locator("input[type=file]").set_input_files(workbook))
    print(f"{workbook.name}, {model}\n\nUpload until the data shows: {time.perf_counter() - began:.2f} s")
    planner.set_up_solve(3600, model)
    first = click_and_time(planner.button("Solve"), "[data-testid=stMetric]", "Total cost")
    print(f"Solve until the first plan shows: {first:.2f} s")
    planner.page.wait_for_timeout(seconds * 1000)
    if planner.button("Stop").count():
        stop = click_and_time(planner.button("Stop"), "[class*=st-key-outcome_]", " after ")
        print(f"Stop until the outcome shows: {stop:.2f} s")
    planner.settle()


def time_what_if(planner: Planner) -> None:
    """Also gives the What-if page something to draw."""
    planner.go("What-if")
    planner.page.get_by_text("Scale demand", exact=True).click()
    planner.settle()
    answer = click_and_time(planner.button("Get the answer"), "[data-testid=stPageLink]", "Open this plan")
    print(f"A what-if until its final answer shows: {answer:.2f} s")
    planner.settle()


def time_pages(planner: Planner, repeats: int) -> None:
    server = psutil.Process(planner.server.process.pid)
    visits: dict[str, list[tuple[float, float]]] = {title: [] for title in PAGES}
    for _ in range(1 + repeats):
        for title in PAGES:
            link = planner.page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True)
            before = sum(server.cpu_times()[:2])
            seconds = click_and_time(link, "h1", title, IDLE)
            planner.settle()
            visits[title].append((seconds, sum(server.cpu_times()[:2]) - before))
    print("\n| Page | First visit (s) | Redraw, median (s) | Redraw, slowest (s) | Server CPU, first / median (s) |")
    print("|---|---:|---:|---:|---:|")
    for title, (first, *later) in visits.items():
        clock, cpu = zip(*later, strict=True)
        clocks = f"{first[0]:.2f} | {median(clock):.2f} | {max(clock):.2f}"
        print(f"| {title} | {clocks} | {first[1]:.2f} / {median(cpu):.2f} |")


def click_and_time(target: Locator, selector: str, text: str, idle: str = "") -> float:
    """Seconds until an element with this text shows and, with `idle`, the whole page is drawn."""
    return target.evaluate(_CLICK_AND_TIME, [selector, text, idle])


if __name__ == "__main__":
    main()
