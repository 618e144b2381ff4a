"""Keeps other websites in the planner's browser away from the dashboard.

A site can point its own name at this computer (DNS rebinding), or open a WebSocket to it. The first shows in the Host
header and the second in the Origin header.
"""

import ipaddress
import socket
from collections.abc import Callable
from functools import cache
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_REFUSAL = "Lotwise does not answer to this name. Open it as localhost, or by this computer's name or IP address."


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def is_own_name(host: str, address: str, also: list[str]) -> bool:
    """Whether a Host header names the server that listens on `address`. No site can rebind an IP address."""
    try:
        name = (urlsplit(f"//{host}").hostname or "").rstrip(".")
    except ValueError:
        return False
    if is_loopback(name) or name in map(str.lower, also):
        return True
    if is_loopback(address):
        return False
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name in {address.lower(), socket.gethostname().lower(), _full_name()}
    return True


@cache
def _full_name() -> str:
    return socket.getfqdn().lower()


class Guard:
    """ASGI middleware. It also spares Streamlit its own check of an origin, which asks the internet for our address."""

    def __init__(self, app: ASGIApp, accepts: Callable[[str], bool]) -> None:
        self._app, self._accepts = app, accepts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] != "lifespan":
            headers = Headers(scope=scope)
            host, origin = headers.get("host", ""), headers.get("origin")
            if not self._accepts(host) or origin not in (None, f"http://{host}", f"https://{host}"):
                answer = WebSocketClose() if scope["type"] == "websocket" else PlainTextResponse(_REFUSAL, 403)
        await answer(scope, receive, send)
