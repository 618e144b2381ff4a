"""Starts the dashboard's server, and readies and ends what it runs on."""

import contextlib
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from os import PathLike
from pathlib import Path

import click
import streamlit as st
from starlette.middleware import Middleware
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web.cli import main as streamlit_command

from lotwise.runs import service
from lotwise.server.guard import Guard, is_loopback, is_own_name
from lotwise.server.login import Login
from lotwise.store.database import FOLDER_VARIABLE, StoreError
from solver.run.compiled import warm_up

_PACKAGE = Path(__file__).parents[1]
APP = _PACKAGE / "dashboard" / "app.py" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent / "app.py"
_EVERYWHERE = ("0.0.0.0", "::")
PASSWORD_VARIABLE = "LOTWISE_PASSWORD"
_MADE_PASSWORD = "-".join(secrets.token_hex(2) for _ in range(4))


def serve(port: int | None = None, host: str = "127.0.0.1", data_dir: str | PathLike[str] | None = None) -> None:
    """Runs until Ctrl-C. Without `port`, it takes 8501 or the next one that is free."""
    if data_dir is not None:
        os.environ[FOLDER_VARIABLE] = str(Path(data_dir).expanduser().resolve())
    _require_free(host, port or 0)
    try:
        service.database()
    except StoreError as error:
        raise SystemExit(str(error)) from None
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    with contextlib.suppress(KeyboardInterrupt, click.Abort):
        streamlit_command(["run", str(APP), *flags], prog_name="streamlit", standalone_mode=False)


@contextlib.asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Left to itself, Streamlit serves a first deep link straight from pages/, without app.py and its navigation.
    PagesManager.uses_pages_directory = False
    service.runner().prepare()
    warm_up()
    _announce()
    try:
        yield
    finally:
        service.close()


def _address() -> str:
    return st.get_option("server.address") or _EVERYWHERE[0]


def _password() -> str:
    return os.environ.get(PASSWORD_VARIABLE) or ("" if is_loopback(_address()) else _MADE_PASSWORD)


MIDDLEWARE = [
    Middleware(Guard, lambda host: is_own_name(host, _address(), st.get_option("server.allowedHosts"))),
    Middleware(Login, _password),
]


def _require_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for tried, advice in ((0, "Give --host one of this computer's addresses."), (port, "Choose another with --port.")):
        try:
            socket.create_server((host, tried), family=family).close()
        except (OSError, TypeError, UnicodeError):
            place = f"port {tried}: it is in use or reserved" if tried else f"'{host}'"
            raise SystemExit(f"Lotwise cannot listen on {place}. {advice}") from None


def _announce() -> None:
    address = _address()
    name = "localhost" if address in (*_EVERYWHERE, "127.0.0.1") else f"[{address}]" if ":" in address else address
    url = f"http://{name}:{st.get_option('server.port')}"
    print(f"Lotwise is running at {url}\nYour work is saved in {service.database().path}\nCtrl-C ends it.", flush=True)
    if _password() == _MADE_PASSWORD:
        print(
            f"The password is {_MADE_PASSWORD} until Lotwise ends. Set {PASSWORD_VARIABLE} to choose one.", flush=True
        )
    if not is_loopback(address):
        print(
            f"WARNING: Lotwise is listening on {address}, and nothing is encrypted. Anyone with the password can see, "
            "change, download and delete all its data sets and plans.",
            file=sys.stderr,
            flush=True,
        )
    has_screen = sys.platform in ("win32", "darwin") or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if has_screen and sys.stdout.isatty():
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
