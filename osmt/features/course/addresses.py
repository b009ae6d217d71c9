"""Addresses of the app: the one that a part shows, and the one that opens a part's instance."""

from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from osmt.formats import link
from osmt.formats.samples import DEFAULT, name_of_sample, sample
from osmt.model.instance import Instance
from osmt.shell import address
from osmt.support.errors import InstanceError, quoted

_ABOUT_THE_INSTANCE = ("v", "sample", "data", "kept", "chosen", "generated", "draft")
_OPENING_SAMPLES = {"runs": "violins", "play": "market"}


class Address(NamedTuple):
    """What an address of the app says."""

    page: str
    settings: dict[str, str]
    instance: Instance | None  # None if it leaves the choice to its page


def read_address(text: str) -> Address:
    """Read a share link, with or without the server's name before its page."""
    try:
        parts = urlsplit("".join(text.split()))  # a mail program may have wrapped it
    except ValueError:
        raise InstanceError(f"{quoted(text)} is not an address, such as /compare?sample=shop.") from None
    query = dict(parse_qsl(parts.query, keep_blank_values=True))
    if "kept" in query:
        raise InstanceError(
            "The address does not hold its instance, which is too large. Download the instance, give its "
            "file as 'instance', and take kept= out of the address."
        )
    is_named = "data" in query or ("sample" in query and query.get("chosen") != "0")
    settings = {key: value for key, value in query.items() if key not in _ABOUT_THE_INSTANCE}
    page = parts.path.rstrip("/").rpartition("/")[2] or "home"
    return Address(page, settings, address.instance_from(query) if is_named else None)


def opening_instance(page: str) -> Instance:
    """Return the instance that a page shows to a visitor who has chosen none."""
    return sample(_OPENING_SAMPLES.get(page, DEFAULT))


def address_in_app(instance: Instance, page: str, settings: Mapping[str, str]) -> str:
    """Return the address that opens an instance on a page of the app, with these settings."""
    name = name_of_sample(instance)
    content = {"sample": name} if name else {"data": link.encode(instance)}
    query = {"v": str(instance.version), **content, **settings}
    return f"{'instance' if page in ('learn', 'home') else page}?{urlencode(query, safe=',')}"
