"""Getting a table ready for the tests: transforms, and advice on which to use."""

from mmb.prepare.pipeline import Choices, numeric_names, prepare_table
from mmb.prepare.suggestions import Suggestion, suggest

__all__ = ["Choices", "Suggestion", "numeric_names", "prepare_table", "suggest"]
