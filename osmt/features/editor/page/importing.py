"""The step between an upload and an instance: how the file is read, which the visitor may change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from osmt.features.editor.page import import_table
from osmt.formats.graphs import edge_attributes
from osmt.formats.notices import Notice, Refusal
from osmt.formats.options import FIELDS, SHAPES, Options
from osmt.formats.reading import instance_of, reading_of
from osmt.formats.sources.content import Source, open_source
from osmt.formats.tables.roles import Reading
from osmt.model.instance import Instance
from osmt.shell import controls, elements
from osmt.support import limits
from osmt.support.errors import InstanceError

_STATE = "upload under review"
_DECIMAL_MARKS = {None: "Detect", ".": "Point: 1,200.5", ",": "Comma: 1.200,5"}
_HEADERS = {None: "Detect", True: "The first row is a header", False: "There is no header"}
_ENCODINGS = {None: "Detect"} | {
    name: name
    for name in ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "gbk", "shift_jis")
}
_VALUES = {"p": "Cells are chances", "w": "Cells are rewards"}
_UNDER_MORE = ("--rounds", "--encoding", "--decimal", "--header", "--no-header")


@dataclass
class _Attempt:
    """One way to read an upload, and what came of it. It is kept, since a large file takes seconds."""

    upload_id: str
    options: Options
    source: Source | None = None
    reading: Reading | None = None
    instance: Instance | None = None
    refusal: Refusal | None = None


def review(upload: Any) -> Instance | None:
    """Draws the step, and gives the instance once the visitor accepts it. osmt's JSON needs no review."""
    is_new = getattr(st.session_state.get(_STATE), "upload_id", None) != upload.file_id
    with controls.row("import-controls"):
        main_controls = st.container(horizontal=True, vertical_alignment="center", gap="small")
        options = _more_options(upload.file_id)
    with main_controls:
        options = _main_options(upload, options)
    attempt = _attempt(upload, options)
    if is_new and attempt.instance and attempt.source and attempt.source.kind == "instance":
        return attempt.instance
    faults = attempt.refusal.faults if attempt.refusal else ()
    if attempt.reading:
        import_table.draw(attempt.reading, faults, _table_key(upload, options), options.swap_sides)
    elif attempt.instance:
        import_table.draw_edges(attempt.instance)
    _say(attempt)
    with controls.row("import-result"):
        elements.text(_result(attempt), kind="result")
        is_accepted = st.button("Import", type="primary", disabled=not attempt.instance)
    return attempt.instance if is_accepted else None


def forget() -> None:
    st.session_state.pop(_STATE, None)


def in_app_words(notice: str, are_controls_near: bool = False) -> str:
    """A remedy points at a control here, and not at a flag."""
    if not isinstance(notice, Notice) or not notice.remedy:
        return notice
    where = " under More" if notice.remedy.flag in _UNDER_MORE else " above"
    return f"{notice.statement} {notice.remedy.advice}{where * are_controls_near}."


def _attempt(upload: Any, options: Options, is_complete: bool = True) -> _Attempt:
    """Without `is_complete`, it goes only as far as the reading, which needs just the top of the file."""
    last = st.session_state.get(_STATE)
    if last and last.upload_id != upload.file_id:
        last = None
    if last and last.options == options and (last.instance or last.refusal):
        return last
    attempt = _Attempt(upload.file_id, options)
    try:
        attempt.source = last.source if last and last.options.encoding == options.encoding else None
        attempt.source = attempt.source or open_source(upload.getvalue(), upload.name, options.encoding)
        attempt.reading = reading_of(attempt.source, options)
        if is_complete:
            attempt.instance = instance_of(attempt.source, attempt.reading, options)
    except InstanceError as error:
        attempt.refusal = error if isinstance(error, Refusal) else Refusal([Notice(str(error), kind="fault")])
    if is_complete or not last:
        st.session_state[_STATE] = attempt
    return attempt


def _more_options(upload_id: str) -> Options:
    def pick(label: str, choices: dict[Any, str]) -> Any:
        return st.selectbox(label, choices, format_func=choices.__getitem__, key=f"{label} {upload_id}")

    with st.popover("More"):
        rounds = st.number_input(
            "Rounds", 1, limits.MAX_ROUNDS, None, placeholder="From the file", key=f"Rounds {upload_id}"
        )
        header, decimal = pick("Header", _HEADERS), pick("Decimal mark", _DECIMAL_MARKS)
        return Options(rounds, header=header, decimal=decimal, encoding=pick("Encoding", _ENCODINGS))


def _main_options(upload: Any, options: Options) -> Options:
    """Each control starts on what the reader would have chosen."""
    guess = _attempt(upload, options, is_complete=False)
    if not guess.source or guess.source.kind == "instance":
        return options
    if guess.source.kind == "tables":
        options = _table_options(upload, options, guess)
    elif guess.source.kind == "graph":
        options = replace(options, columns=_graph_columns(guess.source.content, upload.file_id))
    else:
        choices = _VALUES | {"": "Ignore the values"}
        field = controls.choice("Values", choices, value="w", key=f"Values {upload.file_id}")
        options = replace(options, cells=field or None, columns={} if field else {"w": None})
    return replace(options, swap_sides=st.toggle("Swap items and buyer types", key=f"Swap {upload.file_id}"))


def _table_options(upload: Any, options: Options, guess: _Attempt) -> Options:
    sheets = (
        [table.sheet for table in guess.source.content if table.sheet and table.top] if guess.source else []
    )
    if len(sheets) > 1:
        start = sheets.index(guess.reading.layout.table.sheet) if guess.reading else 0
        look: dict[str, Any] = {"label_visibility": "collapsed", "width": 190}
        options = replace(
            options, sheet=st.selectbox("Sheet", sheets, start, key=f"Sheet {upload.file_id}", **look)
        )
        guess = _attempt(upload, options, is_complete=False)
    key = _table_key(upload, options)
    shapes = {shape: word.capitalize() for shape, word in SHAPES.items()}
    shape = controls.choice(
        "Shape", shapes, value=guess.reading.shape if guess.reading else "edges", key=f"Shape {key}"
    )
    if shape != "matrix":
        return replace(options, shape=shape, columns=import_table.chosen_columns(key, shape))
    cells = controls.choice("Cells", {"": "Detect"} | _VALUES, value="", key=f"Cells {key}")
    return replace(options, shape=shape, cells=cells or None)


def _graph_columns(graph: Any, upload_id: str) -> dict[str, str | None]:
    attributes, columns = edge_attributes(graph)[:100], {}
    for field in ("p", "w") if attributes else ():
        label = FIELDS[field].capitalize()
        choices: dict[Any, str] = {None: "detect", "": "none"} | {name: name for name in attributes}
        picked = st.selectbox(
            label,
            choices,
            format_func={name: f"{label}: {word}" for name, word in choices.items()}.__getitem__,
            key=f"{label} {upload_id}",
            label_visibility="collapsed",
            width=220,
        )
        if picked is not None:
            columns[field] = picked
    return columns


def _table_key(upload: Any, options: Options) -> str:
    """A choice of shape or columns holds for as long as this stays the same."""
    return f"{upload.file_id} {options.sheet} {options.encoding} {options.header}"


def _result(attempt: _Attempt) -> str:
    if attempt.instance:
        return attempt.instance.size_in_words
    count = len(attempt.refusal.faults) + attempt.refusal.more if attempt.refusal else 0
    return f"{f'{count:,} problems. ' if count > 1 else ''}Your current instance is unchanged."


def _say(attempt: _Attempt) -> None:
    sentences: Sequence[str] = attempt.instance.notices if attempt.instance else ()
    kind, role = "info", "status"
    if refusal := attempt.refusal:
        sentences = [*refusal.faults, *[f"…and {refusal.more:,} more."] * bool(refusal.more)]
        kind, role = "warning" if refusal.faults[0].kind == "question" else "error", "alert"
    lines = elements.tag("ul", *(elements.tag("li", in_app_words(each, True)) for each in sentences))
    if sentences:
        st.html(f'<div class="osmt-note {kind}" role="{role}" tabindex="0">{lines}</div>')
