"""The names that a server on loopback answers to.

Any web page can point a name of its own at 127.0.0.1, and then read a server there as if it were its own
site. Such a request still bears that name in its Host header, which is how it is told apart and refused.
"""

import re
import socket
from collections.abc import Iterable
from functools import cache
from ipaddress import ip_address

from osmt.support.errors import InstanceError, quoted

_HOST = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?::\d+)?")
_proxy_names: set[str] = set()


def allow(names: Iterable[str]) -> None:
    """Answer to these names too. Each is a proxy's name, which may have a port."""
    for text in names:
        name = _name_in(text)
        if name is None:
            raise InstanceError(f"--allow-host takes a name such as osmt.example.org, not {quoted(text)}.")
        _proxy_names.add(name)


def is_answered(host_header: str, listening_on: str) -> bool:
    """Whether a server that listens on this address answers a request with this Host header.

    A server that other computers can reach answers to any name, since it cannot know what they call it.
    """
    if not _resolves_to_loopback(listening_on):
        return True
    name = _name_in(host_header)
    if name is None:
        return False
    return _is_loopback_name(name) or name == listening_on.lower() or name in _proxy_names


def refusal(option: str) -> str:
    """Say why a request was refused. `option` is the command's option that adds a name."""
    return (
        "This osmt serves only its own computer, at localhost or 127.0.0.1. "
        f"To reach it through a proxy, start it with {option} and the proxy's name."
    )


def _name_in(host: str) -> str | None:
    """Return a host's name without its port, or None if it is malformed."""
    found = _HOST.fullmatch(host.lower())
    return (found["ipv6"] or found["name"].removesuffix(".")) if found else None


def _is_loopback_name(name: str) -> bool:
    """Whether a name means this computer whatever any name server says."""
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


@cache
def _resolves_to_loopback(host: str) -> bool:
    """Whether only this computer can reach a server that listens on `host`, a name or an address."""
    return bool(host) and all(ip_address(found[4][0]).is_loopback for found in socket.getaddrinfo(host, None))
