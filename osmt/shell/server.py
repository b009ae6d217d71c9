"""Start the server: Streamlit, with osmt's own routes and its check of the host's name in front."""

import asyncio
import os
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from osmt.model.instance import Instance
from osmt.shell import address, hosts, network, places, warm_up

# Without this hint, Streamlit first looks for the server below the page's own address, and logs two errors.
_SERVER_HINT = '<script>window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href}</script>'
_HOME_SECONDS = 2.5


class Extension(NamedTuple):
    """What a feature serves by itself, without Streamlit: some documents, and one path that takes POST."""

    document: Callable[[str, Mapping[str, str]], str | None]  # in place of a page, given its name and query
    path: str
    post: Callable[[Request], Awaitable[Response]]


def serve(
    script: Path,
    host: str,
    port: int,
    instance: Instance | None,
    extension: Extension,
    starting: Callable[[str], object],
) -> None:
    """Serve the app until the process is stopped.

    `starting` is told the app's address, just before the server listens.
    """
    address.set_opening_instance(instance)
    sys.argv = [str(script)]  # Streamlit reads its options from .streamlit/config.toml beside this

    @asynccontextmanager
    async def lifespan(_: st.App) -> AsyncIterator[None]:
        here = network.address(network.for_this_computer(host), port, _base_path())
        print(_greeting(here, host, port), file=sys.stderr, flush=True)
        starting(here)
        # Give the first page a head start: the home page needs no kernels to show its run or a note.
        asyncio.get_running_loop().call_later(_HOME_SECONDS, warm_up.start)
        yield

    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        # Streamlit's own greeting asks a web service for this machine's public address.
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
        # No hosting platform steers these pages, and each would check its own messages against the list.
        "client.allowedOrigins": [],
    }
    if base := os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH"):  # only `streamlit run` reads this by itself
        options["server.baseUrlPath"] = base
    middleware = [Middleware(_with_host_check, host), Middleware(_with_own_routes, extension)]
    st.App(script, middleware=middleware, lifespan=lifespan).run(config=options)


def _with_host_check(inner: ASGIApp, listening_on: str) -> ASGIApp:
    """Wrap an app so that it refuses every request and websocket that names a foreign host."""

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or hosts.is_answered(
            Headers(scope=scope).get("host", ""), listening_on
        ):
            await inner(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse(hosts.refusal("--allow-host"), status_code=403)(scope, receive, send)

    return app


def _base_path() -> str:
    """Return the path under which the app is served, such as /maths.

    It is known only once Streamlit has read its settings, as it starts.
    """
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _with_own_routes(streamlit: ASGIApp, extension: Extension) -> ASGIApp:
    """Wrap Streamlit's app so that osmt serves the pages' documents and the extension's path.

    This is a middleware, since that is built after the base path is known, and a list of routes before.
    """
    index = (Path(st.__file__).parent / "static" / "index.html").read_text(encoding="utf-8")
    index = index.replace("<head>", f"<head>{_SERVER_HINT}")

    async def page(name: str, request: Request) -> HTMLResponse:
        document = extension.document(name, request.query_params)
        return HTMLResponse(document or index, headers={"Cache-Control": "no-cache"})

    base, zipped = _base_path(), [Middleware(GZipMiddleware, compresslevel=4)]
    routes = [
        Route(f"{base}/{name}", partial(page, name), middleware=zipped)
        for name in places.PAGES
        if name != "home"
    ]
    routes.append(Route(f"{base}/{extension.path}", extension.post, methods=["POST"], middleware=zipped))
    router = Router(routes, redirect_slashes=False, default=streamlit)

    async def app(scope: Scope, receive: Receive, send: Send) -> None:
        await (router if scope["type"] == "http" else streamlit)(scope, receive, send)

    return app


def _greeting(here: str, host: str, port: int) -> str:
    """Return the line that tells whoever started the server where it can be opened."""
    others = network.for_others(host) if host in network.EVERY_INTERFACE else []
    for_class = f", and for a class at {network.address(others[0], port, _base_path())}" if others else ""
    return f"osmt is at {here}{for_class}. Press Ctrl-C to stop."
