"""Start the server."""

import sys
from pathlib import Path

from streamlit.web import cli

from osmt.instance import Instance
from osmt.ui import address, warm_up


def serve(script: Path, host: str, port: int, instance: Instance | None) -> None:
    """Runs until stopped. The other options are in .streamlit/config.toml, beside the script."""
    address.set_opening_instance(instance)
    warm_up.start()
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        # Streamlit's own greeting asks a web service for this machine's public address.
        "logger.hideWelcomeMessage": "true",
        "logger.level": "warning",
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    print(_greeting(host, port), file=sys.stderr, flush=True)
    cli.main(["run", str(script), *flags], prog_name="osmt", standalone_mode=False)


def _greeting(host: str, port: int) -> str:
    if host in ("0.0.0.0", "::"):
        where = f"http://localhost:{port}, and for a class at this computer's network address, port {port}"
    else:
        where = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    return f"osmt is at {where}. Press Ctrl-C to stop."
