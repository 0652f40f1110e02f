"""Widgets that show a field of the workspace, and change it."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from mmb.errors import InputError
from mmb.names import in_order
from mmb_explorer.app.boundary import callback_boundary
from mmb_explorer.app.session import get_workspace, set_workspace
from mmb_explorer.app.workspace import Workspace

# Fuzzy search scores every name on each keystroke, which lags on a whole genome.
_MOST_FOR_FUZZY_SEARCH = 2000


def bound(key: str, value: Any, change: Callable[[Workspace, Any], Workspace]) -> dict[str, Any]:
    """The arguments that make a widget show `value` and apply `change` to the workspace.

    The workspace is the only record: a refused change puts the widget back as it was.
    """
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    @callback_boundary()
    def on_change() -> None:
        set_workspace(change(get_workspace(), st.session_state[key]))

    return {"key": key, "on_change": on_change}


def pick_name(label: str, names: Sequence[str], **options: Any) -> str | None:
    """`st.selectbox`, for any number of names."""
    options.setdefault("index", None)
    return st.selectbox(label, names, filter_mode=_filter_mode(names), **options)


def pick_names(label: str, names: Sequence[str], **options: Any) -> list[str]:
    """`st.multiselect`, for any number of names."""
    return st.multiselect(
        label, names, filter_mode=_filter_mode(names), select_all=False, **options
    )


def pick_target(**options: Any) -> None:
    workspace = get_workspace()
    pick_name(
        "Target",
        workspace.source.names,
        placeholder="Type a name",
        index=None if workspace.target is None else 0,
        **bound("target", workspace.target, _with_target),
        **options,
    )


def pick_latents(**options: Any) -> None:
    workspace = get_workspace()
    pick_names(
        "Latents",
        workspace.source.names,
        placeholder="Nodes to hide" if workspace.source.dag is not None else "Columns to hide",
        **bound("latents", list(workspace.latents), _with_latents),
        **options,
    )


def _with_target(workspace: Workspace, target: str | None) -> Workspace:
    if target in workspace.latents:
        raise InputError(
            f"'{target}' is marked latent, and a target must be observed. "
            "Remove it from the latents first, or choose another target."
        )
    return workspace.changed(target=target)


def _with_latents(workspace: Workspace, latents: list[str]) -> Workspace:
    if workspace.target in latents:
        raise InputError(
            f"'{workspace.target}' is the target, which must be observed. "
            "Choose another target first if you want to hide it."
        )
    return workspace.changed(latents=in_order(latents))


def _filter_mode(names: Sequence[str]) -> Any:
    return "fuzzy" if len(names) <= _MOST_FOR_FUZZY_SEARCH else "prefix"
