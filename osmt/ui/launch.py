"""Start the server."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Route

from osmt.model.instance import Instance
from osmt.support import process
from osmt.ui import address, header, warm_up

# Without this hint, Streamlit first looks for the server below the page's own address, and logs two errors.
_SERVER_HINT = '<script>window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href}</script>'
_HOME_SECONDS = 2.5


def serve(script: Path, host: str, port: int, instance: Instance | None) -> None:
    """Runs until stopped."""
    address.set_opening_instance(instance)
    process.become_server(script)
    index = (Path(st.__file__).parent / "static" / "index.html").read_text(encoding="utf-8")

    async def page(_: Request) -> HTMLResponse:
        return HTMLResponse(
            index.replace("<head>", f"<head>{_SERVER_HINT}"), headers={"Cache-Control": "no-cache"}
        )

    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        # Streamlit's own greeting asks a web service for this machine's public address.
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    print(_greeting(host, port), file=sys.stderr, flush=True)
    routes = [Route(f"/{name}", page) for name in header.PAGES if name != "home"]
    st.App(script, routes=routes, lifespan=_warming_up).run(config=options)


@asynccontextmanager
async def _warming_up(_: st.App) -> AsyncIterator[None]:
    """Give the first page a head start: the home page needs no kernels to show its run or a note."""
    asyncio.get_running_loop().call_later(_HOME_SECONDS, warm_up.start)
    yield


def _greeting(host: str, port: int) -> str:
    if host in ("0.0.0.0", "::"):
        where = f"http://localhost:{port}, and for a class at this computer's network address, port {port}"
    else:
        where = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    return f"osmt is at {where}. Press Ctrl-C to stop."
