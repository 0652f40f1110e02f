"""Where the results of `mmb run` go: files, standard output and standard error."""

import sys
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from mmb.errors import InputError
from mmb.io import ANSWER_FORMATS

_BY_SUFFIX = {format.suffix: name for name, format in ANSWER_FORMATS.items()} | {".gv": "dot"}


def check_destinations(args: Namespace) -> None:
    """A slip in a path must not cost a long run, or an input file."""
    if args.json and args.format and not args.out:
        raise InputError("--json and --format would both print. Add --out PATH for the format.")
    inputs = (args.file, args.knowledge, args.targets_file)
    taken = [_resolved(path) for path in inputs if path]
    for given in filter(None, (args.out, args.html)):
        path = _resolved(given)
        if path in taken:
            raise InputError(f"Writing to '{given}' would replace another file of this command.")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"Cannot write to '{given}'. Give a file in a folder that exists.")
        taken.append(path)
    answer_format(args)


def answer_format(args: Namespace) -> str | None:
    if args.format or not args.out:
        return args.format
    suffix = Path(args.out).suffix.lower()
    if suffix not in _BY_SUFFIX:
        raise InputError(
            f"The name '{args.out}' does not tell the format. "
            f"End it in {', '.join(_BY_SUFFIX)}, or add --format."
        )
    return _BY_SUFFIX[suffix]


def write_file(path: str, text: str) -> None:
    try:
        _resolved(path).write_text(text, encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"Cannot write to '{path}': {error.strerror}.") from error
    tell([f"Wrote {path}."])


def tell(notices: Iterable[str]) -> None:
    for notice in dict.fromkeys(notices):
        print(notice, file=sys.stderr)


def counter(what: str) -> Callable[[int, int], None]:
    """A line of progress, for a person at a terminal only."""

    def show(done: int, total: int) -> None:
        if sys.stderr.isatty():
            line = f"{what}: {done} of {total}"
            print(line if done < total else " " * len(line), end="\r", file=sys.stderr, flush=True)

    return show


def aligned(table: pd.DataFrame) -> str:
    """A table for the terminal, with shares as percentages and no empty column."""
    columns = [[str(name), *map(_cell, values)] for name, values in table.items()]
    columns = [cells for cells in columns if any(cells[1:])]
    widths = [max(map(_width, cells)) for cells in columns]
    rows = (
        "  ".join(
            cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)
        )
        for row in zip(*columns, strict=True)
    )
    return "\n".join(row.rstrip() for row in rows)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0%}" if value > 0 else ""
    return "" if value is None or value is pd.NA else str(value)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _resolved(path: str) -> Path:
    return Path(path).expanduser().resolve()
