"""Asks for the dashboard's password, and lets in the browsers that have given it."""

import asyncio
import secrets
from collections.abc import Callable
from urllib.parse import parse_qs

from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_HEALTH = "/_stcore/health"
_MOST_BYTES, _SECONDS_A_GUESS = 4096, 1.0
_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Lotwise</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<form method="post" style="font: 1rem/1.5 system-ui; width: 20rem; margin: 20vh auto; display: grid; gap: .6rem">
<h1>Lotwise</h1><label for="password">Password</label>
<input id="password" name="password" type="password" autofocus required style="font: inherit">
<button style="font: inherit">Open</button><p>{}</p></form></html>"""
_ASK, _WRONG = "Whoever started Lotwise has it.", "That is not the password. Try again."


class Login:
    """ASGI middleware. With an empty password it asks for none. A restart asks every browser again."""

    def __init__(self, app: ASGIApp, password: Callable[[], str]) -> None:
        self._app, self._password = app, password
        self._pass, self._guessing = secrets.token_urlsafe(32), asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] != "lifespan" and self._password() and scope["path"] != _HEALTH:
            cookie = f"lotwise_{scope['server'][1]}"  # a browser shares cookies among ports
            if not _same(HTTPConnection(scope).cookies.get(cookie, ""), self._pass):
                is_page = scope["type"] == "http"
                answer = await self._form(Request(scope, receive), cookie) if is_page else WebSocketClose()
        await answer(scope, receive, send)

    async def _form(self, request: Request, cookie: str) -> Response:
        if request.method != "POST" or not 0 < int(request.headers.get("content-length", 0)) <= _MOST_BYTES:
            return HTMLResponse(_PAGE.format(_ASK), 401)
        typed = parse_qs((await request.body()).decode(errors="replace")).get("password", [""])[0]
        async with self._guessing:
            if not _same(typed, self._password()):
                await asyncio.sleep(_SECONDS_A_GUESS)
                return HTMLResponse(_PAGE.format(_WRONG), 401)
        back = RedirectResponse(f"?{request.url.query}", 303)
        back.set_cookie(cookie, self._pass, httponly=True, samesite="lax")
        return back


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode(errors="replace"))
