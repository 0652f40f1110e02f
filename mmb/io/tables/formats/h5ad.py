"""AnnData files of single cells, dense or sparse."""

import io
from typing import Any

import numpy as np
import pandas as pd

from mmb.errors import InputError
from mmb.io import limits
from mmb.io.reading import Context
from mmb.io.tables.assemble import Measurements
from mmb.io.tables.formats.damage import explained
from mmb.io.text import clean_name
from mmb.names import resolve_name
from mmb.phrases import listed


def read_h5ad(content: bytes, context: Context) -> Measurements:
    import anndata

    with explained("AnnData (.h5ad)"):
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
