"""Users' text in Streamlit, which reads labels, captions and messages as Markdown."""

import re
import string

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")


def plain(text: object) -> str:
    r"""Markdown that shows `text` as it is.

    >>> print(plain("*a* $x$"))
    \*a\* \$x\$
    """
    return _PUNCTUATION.sub(r"\\\g<0>", " ".join(str(text).splitlines()))


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "test"), counted(2759, "test")
    ('1 test', '2,759 tests')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
