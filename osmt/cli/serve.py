"""`osmt app`: start Streamlit on the bundled app."""

import socket
import threading
import time
import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from osmt.cli import publish, reading
from osmt.evaluation import catalogue, served_code
from osmt.shell import hosts, network
from osmt.support.errors import InstanceError, require_whole
from osmt.support.paths import APP_FOLDER

_USUAL_PORTS = range(8501, 8601)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="the instance that visitors start with")
    parser.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="0.0.0.0 serves a class (default: %(default)s)"
    )
    parser.add_argument(
        "--allow-host", action="append", metavar="NAME", help="repeatable; a proxy's name to answer to"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--rooms", type=Path, metavar="FILE", help="where rooms are kept (default: in your data folder)"
    )
    parser.add_argument(
        "--policy", action="append", metavar="MODULE:OBJECT", help="repeatable; a policy of your own to add"
    )
    parser.add_argument(
        "--black-box", action="append", metavar="MODULE:OBJECT", help="repeatable; a box of your own to add"
    )
    publish.add_lessons_option(parser)


def app(options: Namespace) -> str:
    """Run `osmt app`: load what the options name, and serve until stopped."""
    instance = reading.optional_instance(options)
    for choice in options.policy or ():
        catalogue.add_policy_to_menus(choice)
    for choice in options.black_box or ():
        served_code.add_box_to_menus(choice)
    publish.add_lessons(options)
    hosts.allow(options.allow_host or ())
    ports = _USUAL_PORTS if options.port is None else [require_whole("The port", options.port, 1, 65_535)]
    port = _free_port(options.host, list(ports))

    # The other commands need none of this, and never import Streamlit.
    from osmt.features.rooms.database import Database
    from osmt.features.rooms.page import hosting
    from osmt.features.rooms.store import Rooms
    from osmt.shell import server as launch

    def starting(address: str) -> None:
        if not options.no_browser:
            threading.Thread(target=_open_when_up, args=(address,), daemon=True).start()

    rooms = hosting.host(Rooms(Database(options.rooms)), (options.host, port))
    launch.serve(APP_FOLDER / "app.py", options.host, port, instance, rooms, starting)
    return ""


def _free_port(host: str, ports: list[int]) -> int:
    """Return the first of the ports that a server on `host` can have to itself."""
    for port in ports:
        try:
            network.require_free_port(host, port)
        except OSError as error:
            cause = error.strerror or str(error)
        else:
            return port
    raise InstanceError(f"Cannot listen on {host}, port {ports[0]}: {cause}. Try another --port or --host.")


def _open_when_up(address: str) -> None:
    """Open the address in a browser, once the server accepts connections."""
    server = urlsplit(address)
    for _ in range(300):
        with suppress(OSError), socket.create_connection((server.hostname, server.port or 80), timeout=1):
            webbrowser.open(address)
            return
        time.sleep(0.1)
