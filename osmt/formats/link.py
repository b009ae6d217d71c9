"""An instance as text for a share link: base64url of (zlib of compact JSON, then its CRC-32)."""

import base64
import json
import zlib
from typing import Any

from osmt.formats.numerals import shortest
from osmt.formats.sources.bounded_json import parse_json
from osmt.model.instance import Instance
from osmt.model.stock import Period
from osmt.support import limits
from osmt.support.errors import InstanceError

_MAX_UNPACKED_BYTES = limits.MAX_FILE_BYTES // 2  # the largest instance takes about 20 MB
_CHECKSUM_BYTES = 4
_DAMAGED = (
    "This link is incomplete or was altered. Copy the whole link again, or ask for the instance as a file."
)
_TOO_LARGE = f"This link holds more than the limit of {_MAX_UNPACKED_BYTES // 2**20} MB."


def encode(instance: Instance) -> str:
    """Write an instance as the text of a link."""
    arrays = instance.arrays
    # Edges go by column, and name their ends by position, which compresses best.
    payload = [
        instance.name,
        instance.description,
        instance.rounds,
        instance.offline,
        [(name, shortest(rate), timeout) for name, rate, timeout in instance.online],
        arrays.item.tolist(),
        arrays.type.tolist(),
        [shortest(edge.p) for edge in instance.edges],
        [shortest(edge.w) for edge in instance.edges],
    ]
    if instance.version > 1:
        place = {buyer.id: v for v, buyer in enumerate(instance.online)}
        periods = [
            (name, rounds, [place[v] for v in rates], [shortest(rate) for rate in rates.values()])
            for name, rounds, rates in instance.periods
        ]
        payload += [arrays.copies.tolist(), periods]
    return _as_text(zlib.compress(json.dumps(payload, ensure_ascii=False, separators=(",", ":")).encode()))


def decode(text: str) -> Instance:
    """Read an instance from the text of a link, or refuse text that was cut or changed."""
    payload = parse_json(_unpack(text.strip()))
    try:
        name, description, rounds, offline, online, items, types, p, w, *stock = payload
        counts, spans = stock or ([1] * len(offline), [])
        copies = dict(zip(_names(offline, range(len(offline))), counts, strict=True))
        periods = [
            Period(title, length, dict(zip(_names(online, comers), rates, strict=True)))
            for title, length, comers, rates in spans
        ]
        edges: list[Any] = list(zip(_names(offline, items), _names(online, types), p, w, strict=True))
    except (TypeError, ValueError, LookupError):
        raise InstanceError(_DAMAGED) from None
    return Instance(offline, online, edges, rounds, name, description, copies=copies, periods=periods)


def _as_text(packed: bytes) -> str:
    checksum = zlib.crc32(packed).to_bytes(_CHECKSUM_BYTES, "big")
    return base64.urlsafe_b64encode(packed + checksum).decode().rstrip("=")


def _unpack(text: str) -> bytes:
    if len(text) > _MAX_UNPACKED_BYTES:
        raise InstanceError(_TOO_LARGE)
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(text + "==")[:-_CHECKSUM_BYTES]
        unpacked = unpacker.decompress(packed, _MAX_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise InstanceError(_DAMAGED) from None
    if len(unpacked) > _MAX_UNPACKED_BYTES:
        raise InstanceError(_TOO_LARGE)
    # Encoding again checks the checksum, and also the characters that base64 would pass over.
    if _as_text(packed) != text or not unpacker.eof:
        raise InstanceError(_DAMAGED)
    return unpacked


def _names(vertices: Any, positions: Any) -> list[Any]:
    name_at = {position: vertex[0] for position, vertex in enumerate(vertices)}
    return [name_at[position] for position in positions]
