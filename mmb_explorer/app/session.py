"""The Workspace of this browser tab, which every page reads and replaces."""

import streamlit as st

from mmb_explorer.app.workspace import Workspace

_CURRENT = "workspace"
_OWN = "own_workspace"


def get_workspace() -> Workspace:
    if _CURRENT not in st.session_state:
        st.session_state[_CURRENT] = Workspace.of_example()
    return st.session_state[_CURRENT]


def set_workspace(workspace: Workspace) -> None:
    st.session_state[_CURRENT] = workspace
    if workspace.source.example is None:
        st.session_state[_OWN] = workspace


def own_workspace() -> Workspace | None:
    """The user's latest file or drawing, which looking at an example must not cost them."""
    return st.session_state.get(_OWN)
