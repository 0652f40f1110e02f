"""The whole network in pyvis, shaded by how much of it a run had to look at."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import networkx as nx

import mmb
from mmb_explorer.truth.ground import nearest

Role = Literal["target", "visited", "blanket", "beyond", "latent"]
MOST_NODES = 600

# The frame cannot see the app's theme, so each colour reads on white and on near-black.
_GREY, _BLUE, _ORANGE = "#7a8594", "#0072b2", "#e69f00"
_LOOKS: dict[Role, dict[str, Any]] = {
    "target": {
        "shape": "box",
        "borderWidth": 4,
        "color": {"background": _ORANGE, "border": _BLUE},
        "font": {"color": "#000000", "size": 26},
    },
    "visited": {"shape": "box", "color": _BLUE, "font": {"color": "#ffffff", "size": 22}},
    "blanket": {
        "shape": "ellipse",
        "color": {"background": "#dcecf8", "border": _BLUE},
        "font": {"color": "#1b2430", "size": 18},
    },
    "beyond": {"shape": "dot", "size": 7, "color": _GREY, "font": {"color": _GREY, "size": 16}},
    "latent": {
        "shape": "diamond",
        "size": 11,
        "borderWidth": 2,
        "color": {"background": "rgba(0,0,0,0)", "border": _GREY},
        "font": {"color": _GREY, "size": 16},
    },
}
MEANINGS: dict[Role, str] = {
    "target": "the target",
    "visited": "visited",
    "blanket": "in the blanket of a visited node",
    "beyond": "outside every blanket",
    "latent": "latent",
}


def roles_in(run: mmb.Run, dag: nx.DiGraph) -> dict[str, Role]:
    roles: dict[str, Role] = dict.fromkeys(dag, "latent")
    roles.update(dict.fromkeys(run.variables, "beyond"))
    roles.update({name: "blanket" for visit in run.iterations for name in visit.blanket})
    roles.update({visit.node: "visited" for visit in run.iterations})
    roles[run.target] = "target"
    return roles


def network_html(
    run: mmb.Run, dag: nx.DiGraph, positions: Mapping[str, tuple[float, float]] | None = None
) -> str:
    """A page that needs no network. Without `positions`, vis.js lays the nodes out."""
    from jinja2 import FileSystemLoader
    from pyvis.network import Network

    network = Network(directed=True, cdn_resources="in_line")
    # The stock template links Bootstrap from a CDN and pastes titles in as HTML.
    network.templateEnv.loader = FileSystemLoader([Path(__file__).parent, network.template_dir])
    network.path = "network.html"
    roles = roles_in(run, dag)
    ids = {name: i for i, name in enumerate(nearest(dag, [run.target], MOST_NODES))}
    for name, i in ids.items():
        network.add_node(i, label=name, title=f"{name}: {MEANINGS[roles[name]]}")
        network.get_node(i).update(_LOOKS[roles[name]])
        if positions:
            network.get_node(i).update(zip("xy", positions[name], strict=True))
    for a, b in dag.subgraph(ids).edges:
        seen = not {roles[a], roles[b]}.isdisjoint({"target", "visited"})
        colour = {"color": _BLUE if seen else _GREY, "opacity": 1 if seen else 0.55}
        network.add_edge(ids[a], ids[b], color=colour, width=3 if seen else 1)
    network.set_options(json.dumps(_options(physics=not positions)))
    return str(network.generate_html())


def _options(*, physics: bool) -> dict[str, Any]:
    return {
        "layout": {"randomSeed": 1, "improvedLayout": False},
        "edges": {"smooth": False, "arrows": {"to": {"scaleFactor": 0.7}}},
        "physics": {
            "enabled": physics,
            "solver": "forceAtlas2Based",
            "forceAtlas2Based": {"springLength": 50, "centralGravity": 0.015, "avoidOverlap": 0.4},
            "stabilization": {"iterations": 250},
        },
    }
