"""The drawing of this browser tab, kept in step with its text and with the workspace."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from uuid import uuid4

import networkx as nx
import streamlit as st

import mmb
from mmb_explorer.app.session import get_workspace, own_workspace, set_workspace
from mmb_explorer.app.workspace import Workspace
from mmb_explorer.editor.drawing import Drawing

_DRAFT = "graph_draft"


@dataclass
class Draft:
    drawing: Drawing = field(default_factory=lambda: Drawing(nx.DiGraph()))
    revision: str = ""
    """Changes whenever the canvas must take a drawing that it did not make itself."""
    text: str = ""
    text_error: str | None = None
    followed: Hashable = None
    """The state of the workspace when the two last met."""
    too_large: str | None = None
    """Why the workspace's own DAG is not the one in the editor."""

    def draw(self, drawing: Drawing) -> None:
        """An edit on the canvas. Moving a node leaves the text as the user typed it."""
        if drawing.structure != self.drawing.structure:
            self.text, self.text_error = drawing.text, None
        self.drawing = drawing
        self._publish()

    def type(self, text: str) -> None:
        """An edit of the text. A faulty one stays there to be mended, and the drawing is kept."""
        self.text = text
        try:
            self.drawing = self.drawing.retyped(text)
        except mmb.InputError as error:
            self.text_error = str(error)
        else:
            self.text_error, self.revision = None, uuid4().hex
            self._publish()

    def replace(self, drawing: Drawing) -> None:
        self._show(drawing)
        self._publish()

    def follow(self, workspace: Workspace) -> None:
        """Take up the DAG that another page has put in the workspace."""
        if _state(workspace) == self.followed:
            return
        self.followed, self.too_large = _state(workspace), None
        dag = workspace.marked_dag()
        if dag is not None:
            try:
                self._show(Drawing.laid_out(dag, workspace.target))
            except mmb.InputError as error:
                self.too_large = str(error)

    def hand_over(self, workspace: Workspace) -> None:
        set_workspace(workspace)
        self.followed, self.too_large = _state(workspace), None

    def _show(self, drawing: Drawing) -> None:
        self.drawing, self.revision = drawing, uuid4().hex
        self.text, self.text_error = drawing.text, None

    def _publish(self) -> None:
        if self.drawing.dag and not self.too_large and uploaded_table() is None:
            self.hand_over(with_drawing(get_workspace(), self.drawing))


def get_draft() -> Draft:
    return st.session_state.setdefault(_DRAFT, Draft())


def uploaded_table() -> str | None:
    """The name of the user's own table, which only an explicit Run may replace by a drawing."""
    own = own_workspace()
    return own.source.name if own is not None and own.source.dag is None else None


def with_drawing(workspace: Workspace, drawing: Drawing) -> Workspace:
    """The settings, the simulation and the knowledge outlive an edit where they still apply."""
    drawn = workspace.with_dag(drawing.dag, target=drawing.target)
    source = workspace.source
    if source.dag is None:
        return drawn
    if source.simulation:
        drawn = drawn.simulated(*source.simulation).changed(test=workspace.test)
    if set(source.dag) <= set(drawing.dag):
        drawn = drawn.changed(knowledge=workspace.knowledge)
    return drawn


def _state(workspace: Workspace) -> Hashable:
    dag = workspace.source.dag
    graph = None if dag is None else (frozenset(dag), frozenset(dag.edges))
    return graph, workspace.target, workspace.latents, frozenset(workspace.positions.items())
