"""Where a lesson's instance opens in the rest of the app."""

from collections.abc import Mapping
from urllib.parse import urlencode

from osmt.formats import link
from osmt.formats.samples import name_of_sample
from osmt.model.instance import Instance


def address_in_app(instance: Instance, page: str, settings: Mapping[str, str]) -> str:
    """Return the address that opens an instance on a page of the app, with these settings."""
    name = name_of_sample(instance)
    content = {"sample": name} if name else {"data": link.encode(instance)}
    query = {"v": str(instance.version), **content, **settings}
    return f"{'instance' if page in ('learn', 'home') else page}?{urlencode(query, safe=',')}"
