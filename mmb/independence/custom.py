"""A test that the user supplies."""

import math
from collections.abc import Callable, Collection, Iterable
from typing import Any

from mmb.errors import InputError
from mmb.independence.source import Given, Source
from mmb.names import in_order, text_names


class CustomTest:
    """Any independence test, as `p_value(x, y, given) -> float` over `names`.

    `given` is a tuple of names. A p-value above alpha means independent.
    """

    def __init__(self, names: Iterable[Any], p_value: Callable[[Any, Any, Any], float]) -> None:
        if isinstance(names, str):
            raise InputError("CustomTest needs a list of names, not one string.")
        if not callable(p_value):
            raise InputError("CustomTest needs a function p_value(x, y, given) after the names.")
        self.names = tuple(names)
        self.p_value = p_value


class CustomSource(Source):
    name = "custom"

    def __init__(self, test: CustomTest, latents: Collection[str]) -> None:
        self._test = test
        self._labels = dict(zip(text_names(test.names, "variables"), test.names, strict=True))
        self.variables = in_order(name for name in self._labels if name not in latents)

    def p_value(self, x: str, y: str, given: Given) -> float:
        labels = self._labels
        answer = self._test.p_value(labels[x], labels[y], tuple(labels[name] for name in given))
        try:
            p_value = float(answer)
        except (TypeError, ValueError):
            p_value = math.nan
        if not 0 <= p_value <= 1:
            raise InputError(
                f"The custom test returned {answer!r} for '{x}' and '{y}' given {list(given)}. "
                "It must return a p-value between 0 and 1."
            )
        return p_value
