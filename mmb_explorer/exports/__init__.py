"""A frame as SVG, PNG or TikZ, and a run as PDF or HTML. None of them needs a browser."""

from mmb_explorer.player.page import run_html

__all__ = ["run_html"]
