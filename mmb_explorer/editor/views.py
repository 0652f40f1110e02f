"""The three views of the draft: the canvas, the text, and the MAG and PAG."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from mmb_explorer.app.boundary import callback_boundary, show_error
from mmb_explorer.editor.draft import Draft
from mmb_explorer.editor.drawing import LIMITS, Drawing
from mmb_explorer.player.assets import bundle, graph_css
from mmb_explorer.truth.ground import truth_of
from mmb_explorer.truth.pictures import Pictures

_HERE = Path(__file__).parent
_CANVAS, _TEXT = "graph_canvas", "graph_text"
_SIDE_NODES = 16


def show_canvas(draft: Draft) -> None:
    @callback_boundary()
    def on_edit() -> None:
        edit = st.session_state[_CANVAS].get("edit")
        # An edit of an older revision was made before the canvas heard of a newer drawing.
        if edit and edit["revision"] == draft.revision:
            draft.draw(Drawing.from_json(edit["drawing"]))

    data = {"drawing": draft.drawing.to_json(), "revision": draft.revision, "limits": LIMITS}
    _component()(key=_CANVAS, data=data, on_edit_change=on_edit)


def show_text(draft: Draft) -> None:
    @callback_boundary()
    def on_change() -> None:
        draft.type(st.session_state[_TEXT])

    # Writing to the widget would wipe out what is being typed, so only a change is written.
    if st.session_state.get(_TEXT) != draft.text:
        st.session_state[_TEXT] = draft.text
    st.text_area(
        "The graph as text",
        key=_TEXT,
        on_change=on_change,
        height=330,
        placeholder="A -> B\nA, C -> D\nU [latent] -> B",
    )
    if draft.text_error:
        show_error(f"{draft.text_error} The drawing is unchanged.")
    else:
        st.caption(
            "Write `A -> B`, `U [latent]`, or `A <-> B` for a hidden cause. Ctrl+Enter applies."
        )


def show_projections(drawing: Drawing) -> None:
    if len(drawing.latents) == len(drawing.dag):
        st.caption("The MAG and the PAG appear here once the drawing has an observed node.")
        return
    truth = truth_of(drawing.dag, drawing.latents)
    pictures = Pictures.of(truth, drawing.target, drawing.positions, most=_SIDE_NODES)
    for kind in ("MAG", "PAG"):
        pictures.show(kind, key="graph", height=225)
    pictures.show_extent()


@cache
def _component() -> Callable[..., Any]:
    css = graph_css() + (_HERE / "editor.css").read_text(encoding="utf-8")
    return st.components.v2.component("mmb_editor", js=bundle(_HERE / "js" / "editor.js"), css=css)
