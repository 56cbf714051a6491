"""Lets the scripts here run from a checkout, with or without its virtual environment active."""

import os
import sys
from importlib.util import find_spec

_ENVIRONMENT = os.path.join(os.path.dirname(os.path.dirname(os.path.realpath(__file__))), ".venv")

if not find_spec("phraseloom"):
    python = os.path.join(_ENVIRONMENT, "bin", "python")
    if sys.prefix == _ENVIRONMENT or not os.path.exists(python):
        sys.exit("phraseloom is not installed: run `make setup` in its folder")
    os.execv(python, [python, *sys.argv])


def drop_in(name: str) -> None:
    from phraseloom.cli.drop_in import main

    main(name)


def command(name: str) -> None:
    from phraseloom.cli.main import main

    main([name, *sys.argv[1:]])
