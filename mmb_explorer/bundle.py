"""Where app.py, its pages and the sample data are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

# The wheel keeps them inside the package, so that no top-level `app` or `pages` is installed.
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
