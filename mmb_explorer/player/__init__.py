"""One player for the app, an offline HTML file and a notebook. Streamlit loads on first use."""

from mmb_explorer.player.still import show_graph

__all__ = ["show_graph"]
