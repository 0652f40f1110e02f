"""MMB-by-MMB: the direct causes and effects of one variable when others are hidden."""

from mmb.errors import InputError

__all__ = ["InputError"]
