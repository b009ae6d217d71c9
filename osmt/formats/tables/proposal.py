"""A reading of a table: its shape, and which column has which role. What is in doubt becomes a question."""

import re
from dataclasses import dataclass, field
from typing import Any

from osmt.formats.columns import (
    Column,
    answer_with,
    ask_whether,
    ask_which,
    best_named,
    could_hold,
    flag_for,
    holds_fractions,
    holds_time_stamps,
)
from osmt.formats.names import quoted_list
from osmt.formats.notices import ADJACENCY_LIST, Notice, Remedy, question
from osmt.formats.options import SHAPES, Options
from osmt.formats.roles import (
    ROLES,
    SIDES,
    Fit,
    hints_at,
    other_side,
    roles_named_by,
    roles_of,
    side_named_by,
)
from osmt.formats.sources.cells import as_text, is_filled, is_number, mostly, word_in
from osmt.formats.sources.delimited import SEPARATORS, SPACES
from osmt.formats.tables import shapes, vocabulary
from osmt.formats.tables.layout import Layout, positions_of
from osmt.support.errors import quoted
from osmt.support.wording import listed

Found = dict[str, list[Column]]  # the columns that could have each role; more than one is a question

_COUNTS = ("tries", "successes")  # which give p between them
_JOINED = re.compile(r".*([,;|\t]) ?[-+]?[\d.]+|[\d.]+( )[\d.]+")


@dataclass(frozen=True)
class Reading:
    """How a table is to be read. It cannot be, for as long as there are `questions`."""

    layout: Layout
    shape: str
    roles: dict[str, int]  # the position of each role's column; in a matrix, of the names of its rows
    rivals: dict[str, list[int]] = field(default_factory=dict)  # the positions in question, by role
    questions: tuple[Notice, ...] = ()
    row_side: str = "online"  # of a matrix

    @property
    def first_value_column(self) -> int:
        """The position at which a matrix's values start."""
        return self.layout.indent + len(self.roles)

    def in_words(self) -> Notice:
        """Say what each column of an edge list or an offer log became."""
        clauses: list[str] = []
        for name, role in ROLES.items():
            if name in self.roles:
                verb = "the" if clauses else "is the"
                clauses.append(f"{self.layout.title(self.roles[name])} {verb} {role.word}")
        parts = [listed(clauses, len(ROLES))]
        if "tries" in self.roles:
            parts.append("p is successes ÷ tries")
        if "total_reward" in self.roles:
            parts.append("w is the total reward ÷ successes")
        if ones := [name for name in ("p", "w") if _is_open(name, self.shape, self.roles)]:
            parts.append(f"every {' and every '.join(ones)} is 1")
        shape = SHAPES[self.shape] if self.layout.header_row else f"{SHAPES[self.shape]} with no header"
        return Notice(f"Read as an {shape}: {'; '.join(parts)}.", kind="reading")


def propose(layout: Layout, options: Options) -> Reading:
    """Work out a table's reading. What the user has chosen comes first, and then what the headers say."""
    chosen, questions = _chosen_columns(layout, options)
    found = _recognised_columns(layout, options, chosen) | chosen
    shape = options.shape or shapes.shape_of(layout, options, found)
    if shape == "matrix":
        side = shapes.side_of_rows(layout, options)
        side = other_side(side) if options.swap_sides else side
        return Reading(
            layout, shape, {side: layout.indent} if shapes.names_its_rows(layout) else {}, row_side=side
        )

    suggested: Found = {}
    if shape == "log":
        _settle_outcome(layout, options, found, suggested)
    else:
        questions += _settle_total(options, found, suggested)
        questions += _settle_counts(options, found)
    for name in chosen.keys() - roles_of(shape):
        questions.append(question(f"An {SHAPES[shape]} has no column for the {ROLES[name].word}."))
    found = {name: found[name] for name in roles_of(shape) if name in found}
    if "outcome" in suggested:
        questions.append(ask_whether("outcome", suggested["outcome"]))
    questions += _doubts(layout, found)
    if all(len(found.get(side, ())) == 1 for side in SIDES):  # until then, any column may be one of names
        for name, columns in _overlooked_columns(layout, options, shape, found | suggested).items():
            suggested[name] = columns
            questions.append(ask_whether(name, columns))
    if not options.columns and shapes.is_adjacency_list(layout):
        remedy = Remedy("If it is none, choose the item's column", flag_for("offline"))
        questions = [question(ADJACENCY_LIST, remedy)]

    roles = {name: columns[0].position for name, columns in found.items() if len(columns) == 1}
    rivals = {
        name: [column.position for column in columns]
        for name, columns in (found | suggested).items()
        if name not in roles
    }
    if options.swap_sides:
        roles, rivals = _with_sides_swapped(roles), _with_sides_swapped(rivals)
    return Reading(layout, shape, roles, rivals, tuple(questions))


def _chosen_columns(layout: Layout, options: Options) -> tuple[Found, list[Notice]]:
    """Find the columns that the user has named, and ask about each name that no column has."""
    chosen, questions = {}, []
    for name, wanted in options.columns.items():
        if not wanted:
            continue
        chosen[name] = [layout.describe(position) for position in positions_of(layout.headers, wanted)]
        if not chosen[name]:
            is_position = not isinstance(wanted, str) or wanted.startswith("#")
            cause = f"There is no column {wanted}" if is_position else f"No column is headed {quoted(wanted)}"
            questions.append(
                question(f"{cause}.", Remedy("Choose its column", flag_for(name), _choices(layout)))
            )
    return chosen, questions


def _recognised_columns(layout: Layout, options: Options, chosen: Found) -> Found:
    """Find columns for the roles that the user has not spoken of: by their headers, or else in order."""
    free = _unused(layout, chosen)
    found = {name: best_named(name, free) for name in ROLES if name not in options.columns}
    if "outcome" in found:
        flags = [column for column in free if mostly(vocabulary.is_outcome, column.cells)]
        found["outcome"] = best_named("outcome", flags)

    ends = [layout.columns[at] for at in vocabulary.edge_ends([each.header for each in layout.columns])]
    if _is_unheaded(layout):
        in_order = [each for each in layout.columns[layout.indent :] if each.header or not layout.header_row]
        ends = [each for each in in_order[:2] if not holds_fractions(each)]
        if "w" in found and _starts_with_rewards(in_order[2:], free):
            found["w"] = [in_order[2]]
    named = [column for side in SIDES for column in (found | chosen).get(side, ())]
    # Gephi's column Type, beside Source and Target, says whether an edge is directed.
    if ends and all(column in ends or vocabulary.fold(column.header) == "type" for column in named):
        sides = SIDES if _are_called_items(ends[0]) else ("online", "offline")
        open_sides = [side for side in sides if side not in options.columns]
        found |= zip(open_sides, ([end] for end in ends if end in free), strict=False)

    is_log = bool((found | chosen).get("outcome")) or options.shape == "log"
    for name in found.keys() & {"rate", "copies"}:
        # A loose header, such as "visits", may be about each row. In a log, so may a stock that falls.
        doubted = Fit.USUAL if is_log and name == "copies" else Fit.LOOSE
        found[name] = [
            column
            for column in found[name]
            if roles_named_by(column.header)[name] < doubted
            or _fits_its_owners(layout, name, column, found | chosen)
        ]
    return {name: columns for name, columns in found.items() if columns}


def _starts_with_rewards(values: list[Column], free: list[Column]) -> bool:
    """Tell whether the first column after the names is the reward, in a table with no header.

    It is in doubt if it could be the chance, and a later one the reward.
    """
    if not values or values[0] not in free:
        return False
    first, later = values[0], [column for column in values[1:] if column in free]
    if could_hold("p", [first]) and could_hold("w", later):
        return False
    return mostly(is_number, first.cells) and not holds_time_stamps(first)


def _settle_outcome(layout: Layout, options: Options, found: Found, suggested: Found) -> None:
    """Look among a log's columns of 1 and 0 for an outcome that no header has named.

    It may have no header, or be headed "reward" or "clicks". Any other flag is only suggested.
    """
    if "outcome" in found or options.leaves_out("outcome"):
        return
    likely = [name for name in ("w", "successes") if name in found and name not in options.columns]
    others = {name: columns for name, columns in found.items() if name not in [*likely, "total_reward"]}
    flags = [
        column
        for column in _unused(layout, others)
        if {vocabulary.OUTCOMES.get(word_in(cell)) for cell in column.cells} == {0, 1}
    ]
    outcomes = [flag for flag in flags if _is_unheaded(layout) or any(flag in found[name] for name in likely)]
    if outcomes:
        found["outcome"] = outcomes
        if found.get("w") == outcomes:
            del found["w"]
    elif flags:
        suggested["outcome"] = flags


def _settle_total(options: Options, found: Found, suggested: Found) -> list[Notice]:
    """Leave w to its own column, or else to a total over the successes. "Revenue" could be either."""
    if options.columns.get("total_reward"):
        found.pop("w", None)
        if options.columns.get("w"):
            return [question("Choose a column for the reward (w), or for the total reward, but not both.")]
        return []
    totals = found.pop("total_reward", [])
    counts = [column for column in found.get("successes", ()) if column not in found.get("outcome", ())]
    if not totals or "w" in options.columns or not (counts or {*_COUNTS} <= found.keys()):
        return []
    if "w" not in found:
        found["total_reward"] = totals
    elif found["w"] == totals and len(totals) == 1:
        suggested["w"] = found.pop("w")
        return [_ask_if_total(totals[0])]
    return []


def _ask_if_total(column: Column) -> Notice:
    answers = (
        answer_with("w", column)._replace(label="It is for one success"),
        answer_with("total_reward", column)._replace(label="It is the total"),
    )
    flags = f"{flag_for('w', [column])}, or {flag_for('total_reward', [column])}"
    statement = (
        f"The column {column.title} could be the reward for one success, or the total over all of them."
    )
    return question(statement, Remedy("Say which", flags, answers=answers))


def _settle_counts(options: Options, found: Found) -> list[Notice]:
    """Leave p to its own column, or else to tries and successes. A total reward needs the successes too."""
    needed = {"successes"} if "total_reward" in found else set()
    is_chosen = options.columns.get("tries") or (options.columns.get("successes") and not needed)
    if is_chosen and options.columns.get("p"):
        return [question("Choose a column for the chance (p), or the tries and successes, but not both.")]
    if is_chosen or ({*_COUNTS} <= found.keys() and "p" not in found and "p" not in options.columns):
        needed.update(_COUNTS)
        found.pop("p", None)
    for name in {*_COUNTS} - needed:
        found.pop(name, None)
    return [
        question(f"No column holds the {name}.", Remedy("Choose its column", flag_for(name)))
        for name in sorted(needed - found.keys())
    ]


def _overlooked_columns(layout: Layout, options: Options, shape: str, found: Found) -> Found:
    """Find the unused columns that could hold a role that has none.

    For an edge list's p and w, any suitable numbers count. For the other roles, the header must hint at it.
    """
    unused, overlooked = _unused(layout, found), {}
    for name in roles_of(shape):
        role = ROLES[name]
        if (role.hints or role.owner) and name not in options.columns and _is_open(name, shape, found):
            columns = could_hold(name, unused, needs_hint=bool(role.owner) or shape == "log")
            if columns := [column for column in columns if _fits_its_owners(layout, name, column, found)]:
                overlooked[name] = columns
    if overlooked and shape == "edges" and shapes.repeats_a_pair(layout, found):
        return {}  # it is no edge list at all, and the fault of its repeated rows will say so
    if "p" in overlooked and "w" in overlooked:  # "prob_ok" is asked about as p, and not as w too
        overlooked["w"] = [each for each in overlooked["w"] if not hints_at(each.header, "p")]
    return {name: columns for name, columns in overlooked.items() if columns}


def _doubts(layout: Layout, found: Found) -> list[Notice]:
    """Ask about each role that has several columns, each side with none, and each column with two."""
    if mixed := _mixed_separators(layout, found):
        return [mixed]
    questions = [ask_which(name, columns) for name, columns in found.items() if len(columns) > 1]
    missing = [side for side in SIDES if side not in found]
    if len(missing) == 2:
        others = "A matrix needs --shape matrix, and a table with no header --no-header"
        flags = f"{flag_for('offline')} {flag_for('online')}"
        remedy = Remedy("Choose their columns", flags, f"{_choices(layout)}. {others}")
        questions.insert(0, question("No column names the item or the buyer type.", remedy))
    elif missing:
        hint = "A matrix has the names of its rows in its first column, and only numbers beside them"
        remedy = Remedy("Choose its column", flag_for(missing[0]), f"{_choices(layout)}. {hint}")
        questions.insert(0, question(f"No column names the {ROLES[missing[0]].word}.", remedy))
    used = [columns[0].position for columns in found.values() if len(columns) == 1]
    for position in {at for at in used if used.count(at) > 1}:
        questions.append(question(f"The column {layout.title(position)} is chosen for two fields."))
    return questions


def _mixed_separators(layout: Layout, found: Found) -> Notice | None:
    """Ask about a table with no header in which every name ends in another separator and a number."""
    if layout.header_row or not layout.table.separator:
        return None
    for column in (column for side in SIDES for column in found.get(side, ())):
        joins = [_JOINED.fullmatch(as_text(cell).strip()) for cell in column.cells]
        if joins and joins[0] and all(joins):
            marks = f"{SEPARATORS[layout.table.separator]} and {SEPARATORS[joins[0][1] or SPACES]}"
            cause = f"The rows have two separators, {marks}, as in {quoted(joins[0][0])}."
            return question(f"{cause} Use only one, or add a header.")
    return None


def _fits_its_owners(layout: Layout, name: str, column: Column, found: Found) -> bool:
    """Tell whether a column has one value for each vertex, if its role needs that. Rates go by period."""
    owners = found.get(ROLES[name].owner or "")
    if not owners:
        return True
    keys = [each.position for each in owners[:1]]
    if name == "rate":
        keys += [each.position for each in found.get("period", [])[:1]]
    rows = [cells for cells in layout.sample if len(cells) > max(column.position, *keys)]
    values = {
        (tuple(cells[at] for at in keys), cells[column.position])
        for cells in rows
        if is_filled([cells[column.position]])
    }
    return len(values) == len(dict(values))


def _is_open(name: str, shape: str, given: dict[str, Any]) -> bool:
    """Tell whether a table of this shape could have the role, and no column gives it, even indirectly."""
    stand_in = {"p": "tries", "w": "total_reward"}.get(name)
    return name in roles_of(shape) and name not in given and stand_in not in given


def _unused(layout: Layout, found: Found) -> list[Column]:
    taken = {column.position for columns in found.values() for column in columns}
    return [column for column in layout.columns if column.position not in taken]


def _is_unheaded(layout: Layout) -> bool:
    return not layout.header_row or vocabulary.are_numbered(layout.headers)


def _are_called_items(column: Column) -> bool:
    """Tell whether the cells are names such as "item 1", which is what osmt calls new items."""
    stems = {as_text(cell).rstrip("0123456789 ")[:100] for cell in column.cells}
    return len(stems) == 1 and all(len(stem) > 1 and side_named_by(stem) == "offline" for stem in stems)


def _choices(layout: Layout) -> str:
    """List the columns, for a user who cannot see the file."""
    if layout.header_row:
        return f"the headers are {quoted_list(filter(None, layout.headers), 12)}"
    return f"the table has no header, and its columns are #1 to #{len(layout.headers)}"


def _with_sides_swapped(by_role: dict[str, Any]) -> dict[str, Any]:
    return {other_side(name) if name in SIDES else name: value for name, value in by_role.items()}
