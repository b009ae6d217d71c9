"""A visit as the query of a page's address, so that a refresh, Back or a share link restores it.

Beside the settings it has these keys, of which a share link holds only the first two lines:

    v, sample or data   the instance, by name or whole
    chosen=0            the default sample is there only because nobody has picked an instance
    kept, earlier       instances in this server's memory: one too large for an address, and those set aside
    generated=1         the instance can be made again
    draft=invalid       the editor holds an edit with a mistake
"""

import threading
from collections.abc import Mapping
from contextlib import suppress

import streamlit as st
from cachetools import LRUCache

from osmt.formats import link
from osmt.formats.samples import DEFAULT, name_of_sample, sample
from osmt.model.fields import VERSION
from osmt.model.instance import Instance
from osmt.shell import places
from osmt.shell.settings import INSTANCE, KEYS
from osmt.shell.visit import MOST_OWN, Visit
from osmt.support.errors import InstanceError, quoted

MAX_DATA_LENGTH = 7_500  # proxies and mail programs commonly stop at addresses of 8,000 characters
_QUICK_EDGES = 1_000  # a larger instance is slow to encode, so that is done once
_UNCHOSEN = {"chosen": "0"}
_LESSON = tuple(name for name, key in KEYS.items() if key.page == "learn")

_kept: LRUCache[str, str] = LRUCache(64 * 2**20, lambda data: len(data) + 16_384)
_lock = threading.Lock()
_opening: Instance | None = None


def set_opening_instance(instance: Instance | None) -> None:
    global _opening
    _opening = instance


def write(visit: Visit, page: str) -> None:
    """Nothing else writes the address."""
    if (query := query_of(visit, page)) != st.query_params.to_dict():
        st.query_params.from_dict(query)


def go(visit: Visit, page: str) -> None:
    st.switch_page(places.script_of(page), query_params=query_of(visit, page))


def visit_from(query: Mapping[str, str]) -> Visit:
    visit, messages = Visit(sample(DEFAULT)), []
    digests = [query.get("kept", ""), *query.get("earlier", "").split(",")]
    for digest in reversed(list(dict.fromkeys(filter(None, digests)))[:MOST_OWN]):
        with suppress(InstanceError):
            visit.own[digest] = _recalled(digest)
    if _chooses_instance(query):
        try:
            instance = _instance_from(query)
        except InstanceError as error:
            messages.append(f"{error} The default sample is shown instead.")
        else:
            visit.generated = instance if query.get("generated") == "1" else None
            visit.edit(instance)
    if query.get("draft") == "invalid":
        visit.mistake = "The editor marks it."
    visit.messages = visit.settings.adopt(query) + messages
    return visit


def follow_history(visit: Visit, query: Mapping[str, str]) -> None:
    """Back and Forward show what their address holds, but never put the visitor's own work aside."""
    then = visit_from(query)
    if then.instance != visit.instance and not visit.mistake and visit.draft not in visit.own:
        visit.open(then.instance, generated=then.generated is not None)
        visit.chosen = then.chosen
    visit.settings = then.settings
    if then.instance != visit.instance:
        visit.settings.reset_with(INSTANCE)


def shareable_query(visit: Visit, page: str) -> dict[str, str] | None:
    """None if the instance is too large for an address."""
    name = name_of_sample(visit.instance)
    content = {"sample": name} if name else {"data": _encoded(visit.instance)}
    if len(content.get("data", "")) > MAX_DATA_LENGTH:
        return None
    return _settings_query(visit, page) | content | ({} if visit.chosen else _UNCHOSEN)


def query_of(visit: Visit, page: str) -> dict[str, str]:
    if len(visit.instance.edges) > _QUICK_EDGES:
        _keep(visit.instance)
    query = shareable_query(visit, page) or _settings_query(visit, page) | {"kept": _keep(visit.instance)}
    if earlier := [_keep(old) for draft, old in reversed(visit.own.items()) if draft != visit.draft]:
        query["earlier"] = ",".join(earlier)
    if visit.instance == visit.generated:
        query["generated"] = "1"
    if visit.mistake:
        query["draft"] = "invalid"
    return query


def _settings_query(visit: Visit, page: str) -> dict[str, str]:
    settings = visit.settings.as_query().items()
    return {"v": str(visit.instance.version)} | {
        key: text for key, text in settings if page == "learn" or key not in _LESSON
    }


def _chooses_instance(query: Mapping[str, str]) -> bool:
    if query.items() >= ({"v": "1", "sample": DEFAULT} | _UNCHOSEN).items():
        return "data" in query
    return _opening is not None or bool(query.keys() & {"v", "sample", "data", "kept"})


def _instance_from(query: Mapping[str, str]) -> Instance:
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


def _encoded(instance: Instance) -> str:
    with _lock:
        data = _kept.get(instance.digest)
    return data or link.encode(instance)


def _keep(instance: Instance) -> str:
    """Not for every instance: the steps of a slider would push out other visitors' work."""
    data = _encoded(instance)
    with _lock:
        _kept[instance.digest] = data
    return instance.digest


def _recalled(digest: str) -> Instance:
    with _lock:
        data = _kept.get(digest)
    if data is None:
        raise InstanceError(
            "This address names an instance that was too large for a link, and this server does not hold it. "
            "Import its file under Build."
        )
    return link.decode(data)
