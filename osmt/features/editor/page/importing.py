"""The step between an upload and an instance: how the file is read, which the visitor may change."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from osmt.features.editor.page import import_table
from osmt.formats.graphs import edge_attributes
from osmt.formats.notices import Answer, Notice, Refusal, own_failure
from osmt.formats.options import SHAPES, Options
from osmt.formats.reading import instance_of, reading_of
from osmt.formats.roles import ROLES, roles_of
from osmt.formats.sources.content import Source, open_source
from osmt.formats.sources.text import CODE_PAGES
from osmt.formats.tables.proposal import Reading
from osmt.model.instance import Instance
from osmt.shell import controls, elements
from osmt.support import limits
from osmt.support.errors import InstanceError

_STATE = "upload under review"
_DECIMAL_MARKS = {None: "Detect", ".": "Point: 1,200.5", ",": "Comma: 1.200,5"}
_HEADERS = {None: "Detect", True: "The first row is a header", False: "There is no header"}
_MARGINS = {None: "Detect", True: "The last row and column", False: "Only those named so"}
_ENCODINGS = {None: "Detect"} | {name: name for name in ("utf-8", "utf-16", *CODE_PAGES)}
# The menus under More, by the option that each sets.
_MENUS: dict[str, tuple[str, dict[Any, str]]] = {
    "header": ("Header", _HEADERS),
    "decimal": ("Decimal mark", _DECIMAL_MARKS),
    "margins": ("A matrix's supply and demand", _MARGINS),
    "encoding": ("Encoding", _ENCODINGS),
}
_VALUES = {"p": "Cells are chances", "w": "Cells are rewards"}
_MARKDOWN = re.compile(r"[!-/:-@\[-`{-~]")  # a button's label is Markdown, and a header must stay text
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
    """Draw the step, and give the instance once the visitor accepts it. osmt's JSON needs no review."""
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
    _draw_answers(faults, upload.file_id, _table_key(upload, options))
    with controls.row("import-result"):
        elements.text(_result(attempt), kind="result")
        is_accepted = st.button("Import", type="primary", disabled=not attempt.instance)
    return attempt.instance if is_accepted else None


def forget() -> None:
    """Drop what is kept of the upload."""
    st.session_state.pop(_STATE, None)


def in_app_words(notice: str, are_controls_near: bool = False) -> str:
    """Word a notice so that its remedy points at a control, and not at a flag."""
    if not isinstance(notice, Notice) or not notice.remedy:
        return notice
    if not are_controls_near:
        return f"{notice.statement} {notice.remedy.advice}."
    if notice.remedy.answers:  # their buttons follow
        return notice.statement
    where = "under More" if notice.remedy.flag in _UNDER_MORE else "above"
    return f"{notice.statement} {notice.remedy.advice} {where}."


def _attempt(upload: Any, options: Options, is_complete: bool = True) -> _Attempt:
    """Read the upload with these options, unless that was the last attempt.

    Without `is_complete`, stop at the reading, which needs only the top of the file.
    """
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
    except Exception as error:
        logging.getLogger(__name__).exception("Reading an upload failed.")
        attempt.refusal = own_failure(f"{type(error).__name__}: {error}")
    if is_complete or not last:
        st.session_state[_STATE] = attempt
    return attempt


def _more_options(upload_id: str) -> Options:
    """Draw the options that few files need, and give their values."""
    with st.popover("More"):
        rounds = st.number_input(
            "Rounds", 1, limits.MAX_ROUNDS, None, placeholder="From the file", key=f"rounds {upload_id}"
        )
        picked = {
            option: st.selectbox(label, choices, format_func=choices.__getitem__, key=f"{option} {upload_id}")
            for option, (label, choices) in _MENUS.items()
        }
    return Options(rounds, **picked)


def _main_options(upload: Any, options: Options) -> Options:
    """Draw the controls that this kind of file needs, each starting on the reader's own choice."""
    guess = _attempt(upload, options, is_complete=False)
    if not guess.source or guess.source.kind == "instance":
        return options
    if guess.source.kind == "tables":
        options = _table_options(upload, options, guess)
    elif guess.source.kind == "graph":
        answered = import_table.chosen_columns(_table_key(upload, options))
        options = replace(
            options, columns={**answered, **_graph_columns(guess.source.content, upload.file_id)}
        )
    else:
        choices = _VALUES | {"": "Ignore the values"}
        field = controls.choice("Values", choices, value="w", key=f"Values {upload.file_id}")
        options = replace(options, cells=field or None, columns={} if field else {"w": None})
    return replace(options, swap_sides=st.toggle("Swap items and buyer types", key=f"Swap {upload.file_id}"))


def _table_options(upload: Any, options: Options, guess: _Attempt) -> Options:
    """Draw the choice of a sheet and of a shape, and add them and the chosen columns to the options."""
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
        columns = {
            role: at for role, at in import_table.chosen_columns(key).items() if role in roles_of(shape)
        }
        return replace(options, shape=shape, columns=columns)
    cells = controls.choice("Cells", {"": "Detect"} | _VALUES, value="", key=f"Cells {key}")
    return replace(options, shape=shape, cells=cells or None)


def _graph_columns(graph: Any, upload_id: str) -> dict[str, str | None]:
    """Draw the menus of the edge attributes for p and w, and give what is chosen in them."""
    attributes, columns = edge_attributes(graph)[:100], {}
    for field in ("p", "w") if attributes else ():
        label = ROLES[field].word.capitalize()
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
    """Make the key under which a choice of shape or columns is kept."""
    return f"{upload.file_id} {options.sheet} {options.encoding} {options.header}"


def _result(attempt: _Attempt) -> str:
    """Say what pressing Import would give."""
    if attempt.instance:
        return attempt.instance.size_in_words
    unchanged = "Your current instance is unchanged."
    if attempt.refusal and attempt.refusal.count > 1:
        return f"{attempt.refusal.count_in_words}. {unchanged}"
    return unchanged


def _say(attempt: _Attempt) -> None:
    """Draw the attempt's notices, or else its faults and questions."""
    sentences: list[str] = list(attempt.instance.notices) if attempt.instance else []
    kind, role = "info", "status"
    if refusal := attempt.refusal:
        sentences, role = list(refusal.faults), "alert"
        kind = "warning" if refusal.faults[0].kind == "question" else "error"
        if refusal.more:
            sentences.append(f"…and {refusal.more:,} more.")
    lines = elements.tag("ul", *(elements.tag("li", in_app_words(each, True)) for each in sentences))
    if sentences:
        st.html(f'<div class="osmt-note {kind}" role="{role}" tabindex="0">{lines}</div>')


def _draw_answers(faults: Sequence[Notice], upload_id: str, epoch: str) -> None:
    """Draw a button for each answer to the first question that has any."""

    def apply(answer: Answer) -> None:
        for option, value in answer.changes.items():
            if option == "columns":
                import_table.choose_columns(epoch, value)
            else:
                st.session_state[f"{option} {upload_id}"] = value

    if answers := next((each.remedy.answers for each in faults if each.remedy and each.remedy.answers), ()):
        with controls.row("import-answers"):
            for answer in answers:
                label = _MARKDOWN.sub(r"\\\g<0>", answer.label)
                st.button(label, key=f"answer {answer.changes}", on_click=apply, args=(answer,))
