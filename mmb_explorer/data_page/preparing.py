"""The transforms on offer, and those that the data call for."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from mmb.errors import InputError
from mmb.prepare import Suggestion, numeric_names, suggest
from mmb_explorer.app.boundary import callback_boundary
from mmb_explorer.app.pickers import bound, pick_names
from mmb_explorer.app.session import get_workspace, set_workspace
from mmb_explorer.app.source import Source
from mmb_explorer.app.text import plain
from mmb_explorer.app.workspace import Workspace

_SWITCHES = {
    "library_size": ("Library size", "For counts: scales each sample to counts per million."),
    "log": ("Log", "log2(x), or log2(x + 1) when the table has zeros."),
    "normal_scores": (
        "Normal scores",
        "Keeps only each variable's ranks, so outliers lose weight.",
    ),
}


def show_preparation(workspace: Workspace) -> None:
    source = workspace.source
    assert source.raw_table is not None
    st.markdown("##### Prepare it")
    show_suggestions(workspace)
    with st.container(horizontal=True, gap="medium"):
        for choice, (label, about) in _SWITCHES.items():
            st.toggle(label, help=about, **_bound(workspace, choice, False))
    _show_selections(workspace, source.raw_table)
    if steps := _steps(source):
        st.caption(plain(" ".join(steps)) + " This is recorded with the answer.")


def show_suggestions(workspace: Workspace) -> None:
    """Each transform that the table calls for, with a button that applies it."""
    source = workspace.source
    if source.table is None:
        return
    for at, suggestion in enumerate(_suggestions(source.fingerprint, source)):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/lightbulb: {plain(suggestion.reason)}", width="stretch")
            st.button("Apply", key=f"suggestion {at}", on_click=_accept, args=(suggestion,))


def _show_selections(workspace: Workspace, raw: pd.DataFrame) -> None:
    names, numeric = list(raw.columns), numeric_names(raw)
    labelled = list(raw.columns.difference(numeric, sort=False))
    annotations = _annotations(workspace.source)
    covariates = [*([] if annotations is None else annotations.columns), *labelled, *names]
    left, right = st.columns(2)
    with left:
        st.number_input(
            "Keep the most varied",
            min_value=2,
            step=100,
            value=None,
            placeholder=f"All {len(numeric):,}",
            help="How many variables to keep; the target always stays. A variable that is "
            "filtered out becomes a latent one, which the method allows for.",
            **_bound(workspace, "top_variance", None),
        )
        pick_names(
            "Treat as categories",
            numeric,
            placeholder="Numbers that are labels",
            **_bound(workspace, "categories", []),
        )
    with right:
        pick_names(
            "Adjust for",
            list(dict.fromkeys(covariates)),
            placeholder="Such as batch",
            help="Regressed out of every numeric variable. Adjust only for what comes before "
            "the variables: adjusting for an effect of two of them ties them together.",
            **_bound(workspace, "adjust", []),
        )
        pick_names(
            "Treat as numbers",
            labelled,
            placeholder="Codes that are amounts",
            disabled=not labelled,
            **_bound(workspace, "numbers", []),
        )


def _bound(workspace: Workspace, choice: str, unset: object) -> dict[str, Any]:
    value = workspace.source.preparation.get(choice, unset)
    return bound(f"prepare {choice}", value, lambda now, new: _with(now, {choice: new}))


def _with(workspace: Workspace, changes: Mapping[str, Any]) -> Workspace:
    choices = {**workspace.source.preparation, **changes, "protect": None}
    if workspace.target in (choices.get("adjust") or ()):
        raise InputError(f"'{workspace.target}' is the target. Adjust for other variables only.")
    if choices.get("top_variance"):
        choices["protect"] = list(filter(None, [workspace.target, *workspace.latents]))
    return workspace.prepared(**{name: value for name, value in choices.items() if value})


@callback_boundary()
def _accept(suggestion: Suggestion) -> None:
    workspace = get_workspace()
    earlier = workspace.source.preparation
    changes = {
        name: list(dict.fromkeys([*earlier.get(name, ()), *new])) if isinstance(new, list) else new
        for name, new in suggestion.choices.items()
    }
    set_workspace(_with(workspace, changes))


@st.cache_data(max_entries=16, show_spinner=False)
def _suggestions(fingerprint: str, _source: Source) -> list[Suggestion]:
    assert _source.table is not None
    return suggest(_source.table, _annotations(_source), applied=_source.preparation)


def _annotations(source: Source) -> pd.DataFrame | None:
    return source.reading.annotations if source.reading else None


def _steps(source: Source) -> tuple[str, ...]:
    assert source.table is not None
    assert source.raw_table is not None
    n_reading = len(source.raw_table.attrs.get("preparation", ()))
    return source.table.attrs.get("preparation", ())[n_reading:]
