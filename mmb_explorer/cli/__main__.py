"""`python -m mmb_explorer.cli`, for where the `mmb` command is not on the path."""

from mmb_explorer.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
