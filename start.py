"""Sets Lotwise up in the folder .venv beside this file, and runs it. It needs nothing but Python.

python start.py [ARGUMENTS]         the dashboard, or any other `lotwise` command
python start.py test [ARGUMENTS]    the tests, on all cores; the arguments go to pytest
python start.py setup               only installs what the tests and checks need
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
NO_BROWSER = (
    "\nTHE BROWSER TESTS ARE SKIPPED: no browser was found, and none could be downloaded and started.\n"
    "Install Chromium, Chrome or Edge and run the tests again."
)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Lotwise needs Python 3.11 or newer, and this is {sys.version.split()[0]}. See python.org.")
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    if arguments[:1] not in (["test"], ["setup"]):
        install("requirements.txt")
        return hand_over([PYTHON, "-P", "-m", "lotwise", *arguments])
    install("requirements.txt", "requirements-dev.txt")
    return run_tests(arguments[1:]) if arguments[0] == "test" else 0


def install(*lists: str) -> None:
    """Installs the lists that have changed since they were last installed."""
    if not (Path(PYTHON).exists() and (ENVIRONMENT / "installed").is_dir()):
        print(f"Making a private Python environment in {ENVIRONMENT}", file=sys.stderr)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)], stdout=sys.stderr):
            sys.exit("That failed. Check that the folder can be written to. Debian and Ubuntu need python3-venv.")
        (ENVIRONMENT / "installed").mkdir()
    copies = {ENVIRONMENT / "installed" / name: (ROOT / name).read_bytes() for name in lists}
    if all(copy.exists() and copy.read_bytes() == content for copy, content in copies.items()):
        return
    print("Installing what Lotwise needs. This takes a few minutes, once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, *(f"--requirement={ROOT / name}" for name in lists)], stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above. Check the internet connection and try again.")
    for copy, content in copies.items():
        copy.write_bytes(content)


def run_tests(arguments: list[str]) -> int:
    browser = has_browser()
    if not browser:
        print("Downloading a browser for the tests.", flush=True)
        subprocess.call([PYTHON, "-m", "playwright", "install", "chromium", "--only-shell"])
        browser = has_browser()
    code = subprocess.call([PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxschedchunk=1", *arguments], cwd=ROOT)
    if not browser:
        print(NO_BROWSER)
    return code


def has_browser() -> bool:
    return not subprocess.call([PYTHON, "-m", "tests.browser.driver"], cwd=ROOT)


def hand_over(command: list[str]) -> int:
    """Runs the command so that Ctrl-C is its own affair, and returns its exit code."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
