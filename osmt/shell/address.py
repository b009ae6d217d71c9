"""A visit as the query of a page's address, so that a refresh or a share link restores it.

`sample=NAME`, or `data=…` with the whole instance, works on any server. `kept=DIGEST` names the
visitor's own instance in this server's memory, where it is too large for an address or is set aside,
and `earlier=DIGEST,…` those before it. `draft=invalid` says that the editor holds an edit with a mistake.
`chosen=0` says that the default sample is there only because nobody has picked an instance.
"""

import threading
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

from cachetools import LRUCache

from osmt.features.course.lessons import lessons
from osmt.formats import link
from osmt.formats.samples import DEFAULT, name_of_sample, sample
from osmt.model.instance import Instance
from osmt.shell.settings import Settings
from osmt.shell.visit import EARLIER_KEPT, Visit
from osmt.support.errors import InstanceError, quoted

MAX_DATA_LENGTH = 7_500  # proxies and mail programs commonly stop at addresses of 8,000 characters
_MOST_PAGE_KEYS = 40
_QUICK_EDGES = 1_000  # a larger instance is slow to encode, so that is done once
_VERSION = str(link.LINK_VERSION)
_UNCHOSEN = {"chosen": "0"}

_kept: LRUCache[str, str] = LRUCache(64 * 2**20, lambda data: len(data) + 16_384)
_lock = threading.Lock()
_opening: Instance | None = None


def set_opening_instance(instance: Instance | None) -> None:
    global _opening
    _opening = instance


def visit_from(query: Mapping[str, str]) -> Visit:
    visit = Visit(sample(DEFAULT))
    messages = visit.settings.adopt(query)
    if "kept" in query:
        with suppress(InstanceError):
            visit.own = _recalled(query["kept"])
    for digest in list(dict.fromkeys(query.get("earlier", "").split(",")))[:EARLIER_KEPT]:
        with suppress(InstanceError):
            visit.earlier.append(_recalled(digest))
    visit.editing.invalid = query.get("draft") == "invalid"
    if opens_lesson(query):
        visit.open_lesson(visit.settings.lesson, visit.settings.part)
    elif _chooses_instance(query):
        try:
            visit.edit(_instance_from(query, visit.own))
        except InstanceError as error:
            messages.append(f"{error} The default sample is shown instead.")
    visit.link_messages = messages
    return visit


def opens_lesson(query: Mapping[str, str]) -> bool:
    """An address that names a lesson and no instance takes its page, instance and settings from there."""
    return query.get("lesson") in lessons() and not query.keys() & {"sample", "data", "v"}


def follow_history(visit: Visit, query: Mapping[str, str]) -> None:
    """The browser's Back and Forward move through a lesson. They never take back an edit or a setting."""
    asked, settings = Settings(), visit.settings
    asked.adopt(query)
    if (asked.lesson, asked.part) in (visit.addressed, (settings.lesson, settings.part)):
        return
    if asked.lesson:
        visit.open_lesson(asked.lesson, asked.part)
    else:
        visit.leave_lesson()


def page_keys_in(query: Mapping[str, str]) -> dict[str, str]:
    """The keys that are left for the page itself to read."""
    shared = {*vars(Settings()), "v", "sample", "data", "kept", "earlier", "draft", "chosen"}
    return dict(islice(((key, text) for key, text in query.items() if key not in shared), _MOST_PAGE_KEYS))


def shareable_query(visit: Visit) -> dict[str, str] | None:
    """None if the instance is too large for an address."""
    name = name_of_sample(visit.instance)
    content = {"sample": name} if name else {"data": _encoded(visit.instance)}
    if len(content.get("data", "")) > MAX_DATA_LENGTH:
        return None
    return {"v": _VERSION} | visit.settings.as_query() | content | ({} if visit.chosen else _UNCHOSEN)


def query_of(visit: Visit) -> dict[str, str]:
    if visit.own and len(visit.own.edges) > _QUICK_EDGES:
        _keep(visit.own)
    query = shareable_query(visit) or {"v": _VERSION} | visit.settings.as_query()
    if visit.own and "data" not in query:
        query["kept"] = _keep(visit.own)
    if visit.earlier:
        query["earlier"] = ",".join(map(_keep, visit.earlier))
    if visit.editing.invalid:
        query["draft"] = "invalid"
    return query


def _chooses_instance(query: Mapping[str, str]) -> bool:
    if query.items() >= ({"v": _VERSION, "sample": DEFAULT} | _UNCHOSEN).items():
        return "data" in query
    return _opening is not None or bool(query.keys() & {"v", "sample", "data", "kept"})


def _instance_from(query: Mapping[str, str], kept: Instance | None) -> Instance:
    if query.get("v", _VERSION) != _VERSION:
        raise InstanceError(
            f"This link is of version {quoted(query['v'])}, but this osmt reads version {_VERSION}. "
            "A newer osmt may open it."
        )
    if "data" in query:
        return link.decode(query["data"])
    if "sample" in query:
        return sample(query["sample"])
    if "kept" in query:
        return kept or _recalled(query["kept"])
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
            "Import its file on the Instance page."
        )
    return link.decode(data)
