"""Run a notebook in a new kernel of this Python."""

import os
import re
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ..companion import EXPORT_VARIABLE, FORMATS_VARIABLE
from . import widgets
from .files import Problem, describe, place

_CELL_SECONDS = 600
_FIRST_LINES = [
    # matplotlib reads a matplotlibrc in the notebook's folder, whatever the environment says.
    "__import__('matplotlib').rcdefaults()",
    "__import__('gc').set_threshold(50_000)",  # SymPy makes many small objects
]


def is_skipped(cell: Any) -> bool:
    """Whether the cell asks not to be run."""
    return "skip-execution" in cell.metadata.get("tags", [])


def _merged(outputs: Iterable[Any]) -> list[Any]:
    """Join text that a kernel sent in pieces. nbclient would join it across other outputs too."""
    merged: list[Any] = []
    for output in outputs:
        if merged and output.output_type == "stream" and merged[-1].get("name") == output.name:
            output.text = merged.pop().text + output.text
        if output.output_type == "stream":  # a progress bar writes over its line
            output.text = re.sub(r"(?m)^.*\r(?=[^\n])", "", output.text)
        merged.append(output)
    return merged


class Run:
    """One run of a notebook, which fills in its outputs in memory and writes no file of its own."""

    def __init__(self, notebook: Any, path: Path, figures: Path | None, *formats: str) -> None:
        self.notebook, self.path, self.figures, self.formats = notebook, path, figures, formats
        self.index, self.stopped = 0, False
        # With no kernel folders, "python3" is this interpreter, whatever kernels the user has.
        specs = KernelSpecManager(kernel_dirs=[])
        self.manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)

    def execute(self) -> None:
        """Run every cell, or raise a `Problem` that names the one that failed."""
        cells, metadata = self.notebook.cells, dict(self.notebook.metadata)
        language = metadata.get("kernelspec", {}).get("language")
        language = language or metadata.get("language_info", {}).get("name") or "python"
        if "python" not in language.lower():
            raise Problem(
                f"{self.path.name} is written in {language}, and histolib runs only Python. "
                "Run it in Jupyter and save it; handouts then print its stored outputs"
            )
        code = [cell for cell in cells if cell.cell_type == "code" and not is_skipped(cell)]
        for cell in code:  # a stored output must not pass for a check that ran
            cell.outputs, cell.execution_count = [], None
        client = NotebookClient(
            self.notebook,
            km=self.manager,
            timeout=_CELL_SECONDS,
            record_timing=False,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(self.path.parent)}},
            extra_arguments=[
                "--log-level=ERROR",
                *(f"--IPKernelApp.exec_lines={line}" for line in _FIRST_LINES),
            ],
            on_cell_start=self._reach,
        )
        print(f"running  {self.path.name}\n", end="")  # in one piece, since several threads report
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as settings:
                client.execute(env=self._environment(settings), cleanup_kc=True)
        except CellExecutionError as error:
            reason = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}")
        except (CellTimeoutError, DeadKernelError) as error:
            late = isinstance(error, CellTimeoutError)
            reason = f"no answer in {_CELL_SECONDS} s" if late else "the kernel died"
        except RuntimeError as error:
            raise Problem(f"{self.path.name}: no kernel started: {error}") from None
        else:
            self.notebook.metadata = {**metadata, "language_info": {"name": "python"}}
            live = client.widget_state, client.widget_buffers
            for cell in code:
                cell.outputs = _merged(widgets.still(cell.outputs, *live))
            return
        raise Problem(f"{place(self.path.name, self.index, cells[self.index])}: {reason}")

    def stop(self) -> None:
        """End the run from another thread."""
        self.stopped = True
        with suppress(AttributeError, OSError):  # the kernel may not have started, or has ended
            self.manager.provisioner.process.kill()  # type: ignore[union-attr]

    def _reach(self, cell: Any, cell_index: int) -> None:
        if self.stopped:
            raise Problem(f"{self.path.name} was stopped")
        self.index = cell_index

    def _environment(self, settings: str) -> dict[str, str]:
        """Return this process's environment, less what would make the run differ between users."""
        personal = ("MPLBACKEND", "MATPLOTLIBRC", "PYTHONSTARTUP")
        return {name: value for name, value in os.environ.items() if name not in personal} | {
            EXPORT_VARIABLE: str(self.figures or ""),
            FORMATS_VARIABLE: " ".join(sorted({*self.formats} - {"pdf", "png"})),
            "IPYTHONDIR": settings,
            "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # older kernels warn about a debugger
            # One thread each: notebooks run side by side, and sums then round alike on every run.
            **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        }


def execute(runs: list[Run]) -> dict[Path, str]:
    """Run notebooks side by side, and return the messages of those that failed.

    Even one gets a thread of its own, or nbclient would take Ctrl-C for itself.
    """
    problems, start = {}, time.monotonic()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        try:
            futures = {pool.submit(run.execute): run.path for run in runs}
            for done, future in enumerate(as_completed(futures), start=1):
                if isinstance(error := future.exception(), Exception):
                    problems[futures[future]] = describe(error, futures[future])
                outcome = f"{'FAILED' if error else 'finished':8} {futures[future].name}"
                seconds = time.monotonic() - start
                print(f"{outcome}  ({done} of {len(runs)}, {seconds:.0f} s)\n", end="")
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for run in runs:
                run.stop()
    return problems
