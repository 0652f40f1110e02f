"""Users' text in Streamlit, which reads labels, captions and messages as Markdown."""

import re
import string

from mmb_explorer.frames.wording.phrases import counted

__all__ = ["counted", "plain"]

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")


def plain(text: object) -> str:
    r"""Markdown that shows `text` as it is.

    >>> print(plain("*a* $x$"))
    \*a\* \$x\$
    """
    return _PUNCTUATION.sub(r"\\\g<0>", " ".join(str(text).splitlines()))
