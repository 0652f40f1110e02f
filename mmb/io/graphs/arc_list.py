"""Arc lists: a row for each arc, and a row with one name for an isolated node."""

import re

import networkx as nx

from mmb.errors import InputError
from mmb.io.graphs.builder import BACKWARD, BIDIRECTED, FORWARD, YES, DagBuilder
from mmb.io.reading import AmbiguousFileError, Context
from mmb.io.tables.cells import is_number
from mmb.io.tables.rows import Row, Sheet
from mmb.io.text import clean_name
from mmb.phrases import listed

_ENDS = (
    *(("source", "target"), ("from", "to"), ("parent", "child"), ("cause", "effect")),
    *(("tail", "head"), ("regulator", "target"), ("tf", "target"), ("src", "dst")),
)
_SYMBOL = re.compile(r"[-<o]--?[->o]|->|<-")
_MOST_ARC_COLUMNS = 12


def read_arc_list(sheet: Sheet, context: Context) -> nx.DiGraph | None:
    """The DAG, or None when the sheet is no arc list."""
    insist = context.options.kind == "graph"
    head = [row for row in sheet.head if not row.is_comment]
    for at, row in enumerate(head[:10]):
        ends = _end_columns(row)
        if ends and (insist or _holds_names(head[at + 1 :], ends)):
            return _read_arcs(sheet, row, ends, context)
    if _is_bare_arc_list(head, insist):
        return _read_arcs(sheet, _unfamiliar_header(head, context), (0, 1), context)
    return None


def _key(cell: str) -> str:
    return re.sub(r"[^a-z]|(?<=.)(node|gene|name|id)$", "", clean_name(cell).lower())


def _end_columns(row: Row) -> tuple[int, int] | None:
    keys = [_key(cell) for cell in row.cells[:_MOST_ARC_COLUMNS]]
    if row.extent <= _MOST_ARC_COLUMNS:
        for tail, head in _ENDS:
            if tail in keys and head in keys:
                return keys.index(tail), keys.index(head)
    return None


def _holds_names(rows: list[Row], ends: tuple[int, int]) -> bool:
    """Measurements can be headed cause and effect, too: they are fractions, or repeat in pairs."""
    pairs = [(row.cell(ends[0]).strip(), row.cell(ends[1]).strip()) for row in rows]
    fractions = sum(is_number(cell) and not cell.isdigit() for pair in pairs for cell in pair)
    return fractions <= len(pairs) / 2 and len(set(pairs)) >= len(pairs) / 2


def _is_bare_arc_list(rows: list[Row], insist: bool) -> bool:
    """Two columns of names that share some names, and never repeat a pair."""
    if not rows or max(row.extent for row in rows) != 2:
        return False
    pairs = [(row.cell(0).strip(), row.cell(1).strip()) for row in rows]
    if insist:
        return True
    if any(is_number(cell) for pair in pairs for cell in pair) or len(set(pairs)) < len(pairs):
        return False
    return bool({tail for tail, _ in pairs} & {head for _, head in pairs})


def _unfamiliar_header(rows: list[Row], context: Context) -> Row | None:
    first, line = rows[0], context.options.header_row
    if line is not None:
        return next((row for row in rows if row.line == line), None)
    others = {cell.strip() for row in rows[1:] for cell in row.cells}
    if len(rows) == 1 or others & {cell.strip() for cell in first.cells[:2]}:
        context.decide("header_row", 0, "There is no header: each row is an arc, cause first.")
        return None
    raise AmbiguousFileError(
        f"Line {first.line}, {listed(first.cells[:2])}, could be a header or an arc.",
        "header_row",
        {"it is a header": first.line, "it is an arc": 0},
    )


def _read_arcs(
    sheet: Sheet, header: Row | None, ends: tuple[int, int], context: Context
) -> nx.DiGraph:
    keys = [_key(cell) for cell in header.cells] if header else []
    builder = DagBuilder(context)
    for row in sheet.rows():
        if header and (row.line <= header.line or row.cells == header.cells):
            continue
        if row.is_comment and row.extent < 2:
            continue
        # R's write.table leaves the row numbers out of the header.
        shift = int(header is not None and row.extent == len(keys) + 1 and row.cells[0].isdigit())
        cells = [clean_name(cell) for cell in row.cells[shift:]]
        if header and row.extent - shift > len(keys):
            raise InputError(
                f"Line {row.line} has more cells than the header. "
                "Put a name that holds the delimiter in double quotes."
            )
        _add_arc(Row(row.line, cells), keys, ends, builder, context)
    unused = [
        cell
        for at, cell in enumerate(header.cells if header else [])
        if at not in ends and keys[at] not in ("", "latent")
    ]
    if unused:
        context.note(f"Each row is an arc, whatever it has under {listed(unused)}.")
    return builder.finish()


def _add_arc(
    row: Row, keys: list[str], ends: tuple[int, int], builder: DagBuilder, context: Context
) -> None:
    names = [name for name in (row.cell(ends[0]), row.cell(ends[1])) if name]
    if len(row.cells) == 1 and " " in row.cells[0]:
        context.note(f"Line {row.line}, {listed(row.cells)}, was read as a node with no arcs.")
    if len(names) == 2 and names[1] in ("NA", "NaN", "<NA>"):
        context.note(f"Line {row.line} has {names.pop()} for its target: a node with no arc.")
    if names:
        latent = "latent" in keys and row.cell(keys.index("latent")).lower() in YES
        builder.node(names[0], latent=latent)
    if len(names) == 2:
        others = (cell for at, cell in enumerate(row.cells) if at not in ends)
        known = (*FORWARD, *BACKWARD, *BIDIRECTED)
        symbol = next((cell for cell in others if cell in known or _SYMBOL.fullmatch(cell)), "->")
        builder.edge(names[0], symbol, names[1], row.line)
