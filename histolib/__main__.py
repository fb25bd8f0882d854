"""Lets ``python -m histolib`` stand for the `histolib` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
