"""Sets Lotwise up in the folder .venv beside this file, and runs it. It needs nothing but Python.

python start.py [ARGUMENTS]         the dashboard, or any other `lotwise` command
python start.py test [ARGUMENTS]    the tests, on all cores; the arguments go to pytest
python start.py setup               only installs what the tests and checks need, and compiles
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
RECORDS = ENVIRONMENT / "installed"  # a copy of each list that is installed, and the three below
PLACE, PACKAGES, UNFINISHED = RECORDS / "place", RECORDS / "packages", RECORDS / "unfinished"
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
        compile_search()
        return hand_over([PYTHON, "-P", "-m", "lotwise", *arguments])
    install("requirements.txt", "requirements-dev.txt")
    compile_search()
    return run_tests(arguments[1:]) if arguments[0] == "test" else 0


def install(*lists: str) -> None:
    """Installs the lists unless they are installed as they stand, in a new environment if the old one is stale."""
    if not is_sound():
        print(f"Making a private Python environment in {ENVIRONMENT}", file=sys.stderr)
        shutil.rmtree(RECORDS, ignore_errors=True)
        python = getattr(sys, "_base_executable", sys.executable)  # not the one that is about to be deleted
        if subprocess.call([python, "-m", "venv", "--clear", str(ENVIRONMENT)], stdout=sys.stderr):
            sys.exit("That failed. Check that the folder can be written to. Debian and Ubuntu need python3-venv.")
        RECORDS.mkdir()
        PLACE.write_bytes(os.fsencode(ENVIRONMENT))
    copies = {RECORDS / name: (ROOT / name).read_bytes() for name in lists}
    if not set(recorded(PACKAGES).split()) <= packages():
        for copy in RECORDS.glob("*.txt"):
            copy.unlink()
    if all(recorded(copy) == content for copy, content in copies.items()):
        return
    print("Installing what Lotwise needs. This takes a few minutes, once.", file=sys.stderr)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    UNFINISHED.touch()
    code = subprocess.call([*pip, *(f"--requirement={ROOT / name}" for name in lists)], stdout=sys.stderr)
    if code in (0, 1):  # pip has tidied up, so being offline does not cost a working environment
        UNFINISHED.unlink()
    if code:
        sys.exit("The installation failed, for the reason above. Check the internet connection and try again.")
    for record, content in (copies | {PACKAGES: b"\n".join(sorted(packages()))}).items():
        record.write_bytes(content)


def compile_search() -> None:
    """Returns at once if the search is compiled as it stands. If compiling fails, Lotwise says so and still plans."""
    try:
        subprocess.call([PYTHON, "-P", "-m", "solver.run.compiled"], stdin=subprocess.DEVNULL, stdout=sys.stderr)
    except KeyboardInterrupt:
        sys.exit(130)


def is_sound() -> bool:
    """Whether the environment was made in this place and with this Python, and no installation was cut short."""
    if recorded(PLACE) != os.fsencode(ENVIRONMENT) or UNFINISHED.exists():
        return False
    question = "import sys; print(ascii((sys.version_info[:2], sys.base_prefix)))"
    try:
        answer = subprocess.run([PYTHON, "-I", "-c", question], capture_output=True).stdout
    except OSError:
        return False
    return answer.strip() == ascii((sys.version_info[:2], sys.base_prefix)).encode()


def recorded(record: Path) -> bytes:
    return record.read_bytes() if record.exists() else b""


def packages() -> set[bytes]:
    folder = "Lib" if os.name == "nt" else "lib/*"
    return {os.fsencode(each.name) for each in ENVIRONMENT.glob(f"{folder}/site-packages/*.dist-info")}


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
