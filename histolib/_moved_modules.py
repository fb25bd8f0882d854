"""Keep the module names of earlier releases importable, since pickles name them."""

import sys
from importlib import import_module

_MOVED = {
    "_basis": "bases",
    "_cells": "cells",
    "_configurations": "configurations",
    "_family": "endpoint_graph",
    "_core.guards": "_core.accuracy",
    "_guards": "_core.accuracy",
    "_product": "products",
    "_recurrence": "_core.recurrence",
    "_transforms": "transforms",
    "_tree": "_core.tree",
    "_weights": "weights",
}


def _add_alias(old_name: str, new_name: str) -> None:
    """Make the old name work both in an import and as an attribute of its package."""
    module = import_module(new_name)
    sys.modules[old_name] = module
    package, _, attribute = old_name.rpartition(".")
    setattr(sys.modules[package], attribute, module)


for _old, _new in _MOVED.items():
    _add_alias(f"histolib.{_old}", f"histolib.{_new}")
