"""Where this server can be reached. That is read from its own interfaces: nothing is sent."""

import errno
import os
import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

import psutil

EVERY_INTERFACE = ("0.0.0.0", "::")
# Containers, virtual machines and VPNs have addresses too, which no phone in the room can reach.
_VIRTUAL = ("docker", "br-", "bridge", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "lxc", "lxd")
_TUNNELS = ("tun", "utun", "tap", "wg", "tailscale", "zt", "ppp")


def address(host: str, port: int, base: str = "") -> str:
    """Return a server's URL. `base` is empty, or a path such as /maths."""
    return f"http://[{host}]:{port}{base}" if ":" in host else f"http://{host}:{port}{base}"


def for_this_computer(host: str) -> str:
    """Return the address at which this computer reaches a server that listens on `host`."""
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def is_local(host: str) -> bool:
    """Whether this name means, on any computer, that computer itself."""
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def for_others(host: str) -> list[str]:
    """List the hosts at which others can reach a server that listens on `host`, the likeliest first."""
    if host not in EVERY_INTERFACE:
        return [] if is_local(host) else [host]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    running = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL + _TUNNELS), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in running and entry.family == family
        if not (is_local(entry.address) or ip_address(entry.address).is_link_local)
    ]
    return [host for _, host in sorted(found, key=lambda pair: pair[0])]


def require_free_port(host: str, port: int) -> None:
    """Raise OSError unless `host` can be bound at this port, and no other address here has it in use.

    Windows and macOS let a server on 127.0.0.1 and one on 0.0.0.0 share a port. The teacher would then see
    one of them, and the class the other.
    """
    _try_binding(host, port)
    for other in (*EVERY_INTERFACE, "127.0.0.1", "::1", *for_others("0.0.0.0")):
        try:
            _try_binding(other, port)
        except OSError as error:
            # Any other error means that this computer lacks the address, as where IPv6 is off.
            if error.errno in (errno.EADDRINUSE, errno.EACCES):
                raise


def _try_binding(host: str, port: int) -> None:
    """Bind an address and release it. It never listens, so no firewall asks about it."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
        if os.name != "nt":  # or the connections of a server that has just stopped would count as a use
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((host, port))


def pages_for_phones(page: str, host: str, port: int) -> list[str]:
    """Return the addresses of a page that phones may reach, the likeliest first.

    `page` is an address that works for the teacher. Unless it is a local one, it has crossed any proxy.
    """
    seen = urlsplit(page)
    # A computer may know itself by a name that no phone does.
    own_name = socket.gethostname().lower().removesuffix(".local")
    by_own_name = seen.hostname in (own_name, f"{own_name}.local") and seen.netloc.endswith(f":{port}")
    if seen.hostname and not (is_local(seen.hostname) or by_own_name):
        return [page]
    return [address(other, port, seen.path) for other in for_others(host)]
