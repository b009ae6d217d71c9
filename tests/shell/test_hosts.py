"""Which names a server answers to, and which ports it takes."""

import errno
import http.client
import os
import socket

import pytest
import streamlit as st

from osmt import InstanceError
from osmt.cli import serve
from osmt.shell import hosts, network
from scripts import driving
from tests.pages import opened

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


@pytest.mark.parametrize(
    "host", ["localhost", "LOCALHOST.:8501", "a.localhost", "127.0.0.2:80", "[::1]:8501"]
)
def test_a_loopback_name_is_answered(host):
    assert hosts.is_answered(host, "127.0.0.1")


@pytest.mark.parametrize(
    "host", ["", "other.test", "localhost.other.test", "127.0.0.1.other.test", "a@localhost", "0.0.0.0:8501"]
)
def test_any_other_name_is_answered_only_by_a_server_for_a_class(host):
    assert not any(hosts.is_answered(host, own) for own in ("127.0.0.1", "::1", "localhost"))
    assert hosts.is_answered(host, "0.0.0.0")


def test_a_proxys_name_must_be_a_name():
    with pytest.raises(InstanceError, match="takes a name such as"):
        hosts.allow(["https://proxy.test/maths"])


def test_every_route_refuses_a_foreign_name_and_answers_a_proxys():
    def status(host, method, path, headers):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        connection.request(method, path, headers={"Host": host} | headers)
        with connection.getresponse() as response:
            return response.status

    requests = [("GET", path, {}) for path in ("/", "/play", "/favicon.png", "/_stcore/health")]
    requests += [("GET", "/_stcore/stream", UPGRADE), ("POST", "/api/rooms", {})]
    environment = os.environ | {"OSMT_COMPILE": "never"}
    with driving.serving(after=("--allow-host", "Proxy.test"), env=environment) as server:
        assert [status("other.test", *request) for request in requests] == [403] * len(requests)
        for host in (f"localhost:{server.port}", "proxy.test:443"):
            assert [status(host, *request) for request in requests[:5]] == [200, 200, 200, 200, 101]


def test_under_streamlit_run_a_foreign_name_gets_no_page(monkeypatch):
    monkeypatch.setattr(type(st.context), "headers", {"Host": "other.test:8501"})
    app = opened("lp")
    assert "--server.allowedHosts" in app.text[0].value
    assert "visit" not in app.session_state


@pytest.mark.parametrize(("taken", "asked"), [("0.0.0.0", "127.0.0.1"), ("127.0.0.1", "0.0.0.0")])
def test_a_port_in_use_on_another_address_is_passed_over(monkeypatch, taken, asked):
    def bind_as_windows_does(host, port):
        if (host, port) == (taken, 8501):
            raise OSError(errno.EADDRINUSE, "In use")
        if ":" in host:
            raise OSError(errno.EADDRNOTAVAIL, "No IPv6")

    monkeypatch.setattr(network, "_try_binding", bind_as_windows_does)
    assert serve._free_port(asked, [8501, 8502]) == 8502


def test_a_port_in_use_is_refused_by_name():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InstanceError, match="Cannot listen"):
        serve._free_port("127.0.0.1", [taken.getsockname()[1]])
