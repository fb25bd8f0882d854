"""Keep personal settings out of the tests and nbval's kernels, as `histolib reproduce` does."""

import os
import tempfile
from pathlib import Path


def pytest_configure(config):
    empty = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(empty.cleanup)
    Path(empty.name, "matplotlibrc").touch()
    os.environ["MATPLOTLIBRC"] = os.environ["IPYTHONDIR"] = empty.name
    for name in "MPLBACKEND", "PYTHONSTARTUP":
        os.environ.pop(name, None)
