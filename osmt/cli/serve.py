"""`osmt app`: start Streamlit on the bundled app."""

import gc
import socket
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress

from osmt.cli.commands import read_instance
from osmt.errors import InstanceError, require_whole
from osmt.paths import APP_FOLDER

_USUAL_PORTS = range(8501, 8601)


def app(options: Namespace) -> str:
    if not options.file and (options.rounds or options.column or options.encoding or options.decimal):
        raise InstanceError("--rounds, --column, --encoding and --decimal need a FILE to apply to.")
    instance = read_instance(options) if options.file else None
    ports = _USUAL_PORTS if options.port is None else [require_whole("The port", options.port, 1, 65_535)]
    port = _free_port(options.host, list(ports))

    gc.disable()  # until the warm-up has loaded everything
    from osmt.ui import launch  # the other commands never import Streamlit

    if not options.no_browser:
        threading.Thread(target=_open_when_up, args=(options.host, port), daemon=True).start()
    launch.serve(APP_FOLDER / "app.py", options.host, port, instance)
    return ""


def _free_port(host: str, ports: list[int]) -> int:
    for port in ports:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
        except OSError as error:
            cause = (error.strerror or str(error)).split(" (")[0]
        else:
            return port
    raise InstanceError(f"Cannot listen on {host}, port {ports[0]}: {cause}. Try another --port or --host.")


def _open_when_up(host: str, port: int) -> None:
    host = "localhost" if host in ("0.0.0.0", "::", "::1") else host
    for _ in range(300):
        with suppress(OSError), socket.create_connection((host, port), timeout=1):
            webbrowser.open(f"http://{host}:{port}")
            return
        time.sleep(0.1)
