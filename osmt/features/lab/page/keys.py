"""The lab's own keys of the address, and widgets that are bound to them."""

from collections.abc import Collection, Mapping
from typing import Any, NoReturn

import streamlit as st

from osmt.features.lab.plans import as_text, from_text
from osmt.shell import controls
from osmt.shell.visit import Visit
from osmt.support.errors import InstanceError, quoted

_LONGEST = 200


class Keys:
    """Each method draws one widget and returns its value. A key that cannot be read gives the default."""

    def __init__(self, visit: Visit) -> None:
        self._visit = visit

    def select(self, key: str, label: str, options: Mapping[str, str], default: str, **look: Any) -> str:
        value = self._one_of(key, options, default)
        bound = controls.showing(f"lab-{key}", value, lambda text: self.set(key, text))
        controls.select(label, options, **look, **bound)
        return value

    def choice(self, key: str, label: str, options: Mapping[str, str]) -> str:
        value = self._one_of(key, options, next(iter(options)))
        controls.choice(
            label, options, **controls.showing(f"lab-{key}", value, lambda text: self.set(key, text))
        )
        return value

    def several(self, key: str, label: str, options: Mapping[str, str], default: str) -> tuple[str, ...]:
        named = [name for name in self._texts.get(key, default).split(",") if name]
        if unknown := [name for name in named if name not in options]:
            self._refuse(key, f"It may name {', '.join(options)}, not {quoted(unknown[0])}.")
        values = [name for name in options if name in named]
        bound = controls.showing(f"lab-{key}", values, lambda names: self.set(key, ",".join(names)))
        controls.several(label, options, **bound)
        return tuple(values)

    def number(self, key: str, label: str, default: Any, low: Any, high: Any, empty: str = "") -> Any:
        """With words for `empty`, the box may be cleared, which gives None."""
        value = default
        if key in self._texts:
            try:
                value = from_text(self._texts[key])
                fits = isinstance(value, int | type(low)) and low <= value <= high
            except InstanceError:
                fits = False
            if not (fits or (empty and value is None)):
                kind = "a whole number" if isinstance(low, int) else "a number"
                self._refuse(
                    key, f"It must be {kind} from {low:,} to {high:,}, not {quoted(self._texts[key])}."
                )
        value = None if value is None else type(low)(value)
        bound = controls.showing(f"lab-{key}", value, lambda number: self.set(key, as_text(number)))
        st.number_input(
            label, low, high, placeholder=empty or None, **(controls.clearable(bound) if empty else bound)
        )
        return value

    def values(self, key: str, label: str, default: list[Any]) -> str:
        """A list as it was typed, so that a mistake in it can be mended."""
        text = self._texts.get(key, "")[:_LONGEST].strip() or ", ".join(map(as_text, default))
        bound = controls.showing(f"lab-{key}", text, lambda typed: self.set(key, typed))
        st.text_input(label, max_chars=_LONGEST, **bound)
        return text

    def set(self, key: str, text: str) -> None:
        self._visit.page_keys["lab"] = self._texts | {key: text}

    @property
    def _texts(self) -> dict[str, str]:
        return self._visit.page_keys.get("lab", {})

    def _one_of(self, key: str, options: Collection[str], default: str) -> str:
        text = self._texts.get(key, default)
        if text not in options:
            self._refuse(key, f"It must be one of {', '.join(options)}, not {quoted(text)}.")
        return text

    def _refuse(self, key: str, reason: str) -> NoReturn:
        self._visit.link_messages.append(f"The link's setting '{key}' was left out. {reason}")
        del self._texts[key]
        st.rerun()  # the link's messages stand above the page, and are drawn already
