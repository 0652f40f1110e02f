"""Workbooks, Parquet and .h5ad. Their libraries load only when such a file is opened."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from mmb.errors import InputError
from mmb.io import limits
from mmb.io.content import ZIP
from mmb.io.reading import Context, listed
from mmb.io.tables.assemble import Measurements
from mmb.io.tables.cells import to_number
from mmb.io.tables.grid import Grid
from mmb.io.tables.rows import Row, Sheet
from mmb.io.text import clean_name
from mmb.names import resolve_name

_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')


@contextmanager
def _explained(format: str) -> Iterator[None]:
    """These libraries raise errors of many kinds for a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"The file cannot be read as {format} ({error}). It may be damaged, cut off or "
            "locked by a password: save it again."
        ) from error


def read_workbook(content: bytes, context: Context) -> Sheet:
    from python_calamine import CalamineWorkbook

    with _explained("a workbook"):
        _check_declared_cells(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names, asked = book.sheet_names, context.options.sheet
        wanted = [resolve_name(asked, names, "sheet")] if asked else names
        sheets = [book.get_sheet_by_name(name) for name in wanted]
        for sheet in sheets:
            limits.check_cells(sheet.height * sheet.width)
        contents = {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}
    name = max(contents, key=lambda name: _sheet_merit(contents[name], context.target))
    if len(names) > 1:
        why = "" if asked else f", the likeliest of {listed(names)}"
        context.decide("sheet", name, f"Read the sheet '{name}'{why}.", names)
    rows = [Row(line, list(map(_cell_text, cells))) for line, cells in enumerate(contents[name], 1)]
    rows = [row for row in rows if row.extent]
    if not rows:
        raise InputError(f"The sheet '{name}' is empty. Choose a file or sheet that holds a table.")
    margin = min(next(at for at, cell in enumerate(row.cells) if cell.strip()) for row in rows)
    rows = [Row(row.line, row.cells[margin:]) for row in rows]
    return Sheet(lambda: iter(rows), rows[-1].line)


def _check_declared_cells(content: bytes) -> None:
    if not content.startswith(ZIP):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            with archive.open(name) as part:
                corner = _DIMENSION.search(part.read(4096))
            if corner:
                width = sum((c - 64) * 26**at for at, c in enumerate(reversed(corner[1])))
                limits.check_cells(width * int(corner[2]))


def _sheet_merit(rows: list[list[Any]], target: str | None) -> tuple[bool, int, int]:
    """A sheet with numbers and the target's name is best; then the one with most numbers."""
    numbers = sum(isinstance(cell, float | int) for row in rows for cell in row)
    words = [cell.strip().casefold() for row in rows for cell in row if isinstance(cell, str)]
    has_target = target is not None and target.casefold() in words
    return has_target and numbers > len(words), numbers, sum(map(bool, words))


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        return f"{cell!r}0" if re.fullmatch(r"-?\d+\.\d{3}", repr(cell)) else repr(cell)
    return str(cell)


def read_parquet(content: bytes) -> Grid:
    import pyarrow.parquet as parquet

    with _explained("Parquet"):
        file = parquet.ParquetFile(io.BytesIO(content))
        about = file.metadata
        limits.check_cells(about.num_rows * about.num_columns)
        groups = range(about.num_row_groups)
        limits.check_bytes(sum(about.row_group(at).total_byte_size for at in groups))
        frame = file.read().to_pandas()
        # Parquet itself keeps only categories of text.
        for column in (file.schema_arrow.pandas_metadata or {}).get("columns", ()):
            if column["pandas_type"] == "categorical" and column["name"] in frame:
                frame[column["name"]] = frame[column["name"]].astype("category")
    if frame.empty:
        raise InputError("The file has no rows of data.")
    return _as_grid(frame)


def _as_grid(frame: pd.DataFrame) -> Grid:
    levels = [] if isinstance(frame.index, pd.RangeIndex) else range(frame.index.nlevels)
    labels = [pd.Series(frame.index.get_level_values(level)) for level in levels]
    header = [str(label.name or "") for label in labels] + [str(name) for name in frame.columns]
    grid = Grid(list(map(clean_name, header)), np.full((len(frame), len(header)), np.nan))
    is_plain = np.array([dtype.kind in "fiu" for dtype in frame.dtypes], bool)
    plain = np.flatnonzero(is_plain)
    grid.numbers[:, plain + len(labels)] = frame.iloc[:, plain].to_numpy(float, na_value=np.nan)
    others = {int(at) + len(labels): frame.iloc[:, at] for at in np.flatnonzero(~is_plain)}
    for column, values in (dict(enumerate(labels)) | others).items():
        words = ["" if gap else str(cell) for cell, gap in zip(values, values.isna(), strict=True)]
        is_category = isinstance(values.dtype, pd.CategoricalDtype)
        grid.labels[column] = words
        for row, word in enumerate(words):
            number = None if is_category and word else to_number(word, ".")
            if number is None:
                grid.texts.setdefault(column, {})[row] = word
            else:
                grid.numbers[row, column] = number
    if 0 not in grid.labels:
        grid.labels[0] = grid.words(0)
    return grid


def read_h5ad(content: bytes, context: Context) -> Measurements:
    import anndata

    with _explained("AnnData (.h5ad)"):
        _check_hdf5(content)
        data = anndata.read_h5ad(io.BytesIO(content))
        matrix, genes = _chosen_matrix(data, context)
        limits.check_cells(matrix.shape[0] * matrix.shape[1])
        numbers = np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix, float)
    context.note("Cells are the samples, and genes the variables, as is usual in this format.")
    notes = data.obs.rename(columns=str) if data.obs.shape[1] else None
    if notes is not None:
        context.note(
            f"The cells are annotated with {listed(notes.columns)}, to adjust for if needed."
        )
    cells = [str(name) for name in data.obs_names]
    return Measurements(_gene_names(genes, context), numbers, {}, cells, notes)


def _check_hdf5(content: bytes) -> None:
    """Sizes are checked from the file's index. A link to another file would read that file."""
    import h5py

    with h5py.File(io.BytesIO(content)) as file:
        if "obs" not in file or "var" not in file:
            raise InputError("The file is HDF5, but not AnnData. Save it as .h5ad or CSV.")
        links: list[tuple[str, Any]] = []
        file.visititems_links(lambda name, link: links.append((name, link)))
        items = [file[name] for name, link in links if isinstance(link, h5py.HardLink)]
        arrays = [item for item in items if isinstance(item, h5py.Dataset)]
        refers_out = any(isinstance(link, h5py.ExternalLink) for _, link in links)
        if refers_out or any(array.external or array.is_virtual for array in arrays):
            raise InputError("The file refers to other files. Save it as one complete .h5ad.")
        if "X" in file:
            shape = file["X"].attrs.get("shape", getattr(file["X"], "shape", ()))
            limits.check_cells(float(np.prod(shape, dtype=float)))
        limits.check_bytes(sum(array.nbytes for array in arrays if array.shape))


def _chosen_matrix(data: Any, context: Context) -> tuple[Any, pd.DataFrame]:
    matrices = {} if data.X is None else {"X": (data.X, data.var)}
    matrices |= {name: (layer, data.var) for name, layer in data.layers.items() if name}
    if data.raw is not None:
        matrices["raw"] = (data.raw.X, data.raw.var)
    if not matrices:
        raise InputError("The .h5ad file holds no matrix of values. Save it again with X.")
    name = resolve_name(context.options.layer or next(iter(matrices)), matrices, "layer")
    if len(matrices) > 1:
        context.decide("layer", name, f"Read the matrix '{name}' of {listed(matrices)}.", matrices)
    return matrices[name]


def _gene_names(genes: pd.DataFrame, context: Context) -> list[str]:
    """The index of the genes, or the column in which the target is found."""
    columns = {"index": [clean_name(str(name)) for name in genes.index]}
    for title, values in genes.items():
        if values.dtype.kind == "O" and values.nunique() > len(genes) / 2:
            spelled = zip(values, values.isna(), columns["index"], strict=True)
            columns[str(title)] = [own if gap else clean_name(str(v)) for v, gap, own in spelled]
    wanted = (context.target or "").casefold()
    holders = (title for title, names in columns.items() if wanted in map(str.casefold, names))
    title = resolve_name(context.options.names or next(holders, "index"), columns, "column")
    if len(columns) > 1:
        context.decide("names", title, f"The genes' names are under '{title}'.", columns)
    return columns[title]
