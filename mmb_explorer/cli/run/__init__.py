"""Find the direct causes and effects of a target in a table or a graph."""

from mmb_explorer.cli.run.answers import execute
from mmb_explorer.cli.run.flags import add_arguments

__all__ = ["add_arguments", "execute"]
