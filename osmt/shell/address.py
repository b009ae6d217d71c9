"""A visit as the query of a page's address, so that a refresh, Back or a share link restores it.

An address holds only what is on the screen. Beside the settings it has these keys, of which a share link
holds only the first two lines:

    v, sample or data   the instance, by name or whole
    chosen=0            the default sample is there only because nobody has picked an instance
    kept                the digest of an instance that is too large for an address
    generated=1         the instance can be made again
    draft=invalid       the editor holds an edit with a mistake
"""

import threading
from collections.abc import Mapping

import streamlit as st
from cachetools import LRUCache

from osmt.formats import link
from osmt.formats.samples import DEFAULT, name_of_sample, sample
from osmt.model.fields import VERSION
from osmt.model.instance import Instance
from osmt.shell import places
from osmt.shell.settings import INSTANCE, KEYS
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError, quoted

MAX_DATA_LENGTH = 7_500  # proxies and mail programs commonly stop at addresses of 8,000 characters
_QUICK_EDGES = 1_000  # a larger instance is slow to encode, so that is done once
_UNCHOSEN = {"chosen": "0"}
_LESSON = tuple(name for name, key in KEYS.items() if key.page == "learn")

# Large instances by digest, as `data` would hold them. The visitor's browser has a copy of their own.
_kept: LRUCache[str, str] = LRUCache(64 * 2**20, lambda data: len(data) + 16_384)
_lock = threading.Lock()
_opening: Instance | None = None


def set_opening_instance(instance: Instance | None) -> None:
    """Set the instance that a visitor starts with, if their address names none."""
    global _opening
    _opening = instance


def write(visit: Visit, page: str) -> None:
    """Make the browser's address hold this visit. Nothing else writes the address."""
    if not visit.wanted and (query := query_of(visit, page)) != st.query_params.to_dict():
        st.query_params.from_dict(query)


def go(visit: Visit, page: str) -> None:
    """Switch to another page, which ends this run."""
    st.switch_page(places.script_of(page), query_params=query_of(visit, page))


def visit_from(query: Mapping[str, str]) -> Visit:
    """Start a visit from an address's query. Whatever cannot be read there becomes a message."""
    visit, messages = Visit(sample(DEFAULT), given=_opening), []
    if _chooses_instance(query):
        try:
            instance = instance_from(query)
        except InstanceError as error:
            messages.append(f"{error} The default sample is shown instead.")
        else:
            if instance:
                visit.use(instance, generated=query.get("generated") == "1")
            else:
                visit.wanted, visit.chosen = query["kept"], True
    if query.get("draft") == "invalid":
        visit.mistake = "The editor marks it."
    visit.messages = visit.settings.adopt(query) + messages
    return visit


def follow_history(visit: Visit, query: Mapping[str, str]) -> None:
    """Show what the address holds after Back or Forward, but never put the visitor's own work aside."""
    then = visit_from(query)
    if then.instance != visit.instance and not visit.mistake and visit.instance not in visit.own:
        visit.open(then.instance, generated=then.generated is not None)
        visit.chosen, visit.wanted = then.chosen, then.wanted
    visit.settings = then.settings
    if then.instance != visit.instance:
        visit.settings.reset_with(INSTANCE)


def shareable_query(visit: Visit, page: str) -> dict[str, str] | None:
    """Return the query of a share link, or None if the instance is too large for one."""
    query = whole_query(visit, page)
    return None if len(query.get("data", "")) > MAX_DATA_LENGTH else query


def whole_query(visit: Visit, page: str) -> dict[str, str]:
    """Return a query that holds the settings and the instance, however large that is."""
    name = name_of_sample(visit.instance)
    content = {"sample": name} if name else {"data": encoded(visit.instance)}
    return _settings_query(visit, page) | content | ({} if visit.chosen else _UNCHOSEN)


def query_of(visit: Visit, page: str) -> dict[str, str]:
    """Return the query of the address bar, from which a refresh restores the visit."""
    if len(visit.instance.edges) > _QUICK_EDGES:
        _keep(visit.instance)
    query = shareable_query(visit, page) or _settings_query(visit, page) | {"kept": _keep(visit.instance)}
    if visit.instance == visit.generated:
        query["generated"] = "1"
    if visit.mistake:
        query["draft"] = "invalid"
    return query


def _settings_query(visit: Visit, page: str) -> dict[str, str]:
    """Return the version, and those settings that differ from their defaults and belong on this page."""
    settings = visit.settings.as_query().items()
    return {"v": str(visit.instance.version)} | {
        key: text for key, text in settings if page == "learn" or key not in _LESSON
    }


def _chooses_instance(query: Mapping[str, str]) -> bool:
    """Whether an address asks for an instance, as opposed to leaving the default sample to stand in."""
    if query.items() >= ({"v": "1", "sample": DEFAULT} | _UNCHOSEN).items():
        return "data" in query
    return _opening is not None or bool(query.keys() & {"v", "sample", "data", "kept"})


def instance_from(query: Mapping[str, str]) -> Instance | None:
    """Return the instance that an address holds, or None for a large one that this server lacks."""
    if query.get("v", "1") not in map(str, range(1, VERSION + 1)):
        raise InstanceError(
            f"This link is of version {quoted(query['v'])}, but this osmt reads up to version {VERSION}. "
            "A newer osmt may open it."
        )
    if "data" in query:
        return link.decode(query["data"])
    if "sample" in query:
        return sample(query["sample"])
    if "kept" in query:
        return _recalled(query["kept"])
    if "v" in query:
        raise InstanceError("This link is incomplete: it holds no instance.")
    return _opening or sample(DEFAULT)


def encoded(instance: Instance) -> str:
    """Return an instance as a link's `data` holds it, without encoding a large one again."""
    with _lock:
        data = _kept.get(instance.digest)
    return data or link.encode(instance)


def _keep(instance: Instance) -> str:
    """Hold a large instance in this server's memory, and return its digest.

    Small ones are not held, since the steps of a slider would push out other visitors' work.
    """
    data = encoded(instance)
    with _lock:
        _kept[instance.digest] = data
    return instance.digest


def _recalled(digest: str) -> Instance | None:
    """Return the large instance that has this digest, or None if this server does not hold it."""
    with _lock:
        data = _kept.get(digest)
    return None if data is None else link.decode(data)
