"""Run a notebook in a new kernel of this Python."""

import logging
import os
import re
import signal
import tempfile
import time
from collections.abc import Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Literal, NamedTuple

from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat.v4 import new_output

from ...companion import _EARLIER_VARIABLE, EXPORT_VARIABLE, FORMATS_VARIABLE
from . import widgets
from .client import Client, Manager, Message
from .messages import Problem, describe, place
from .queries import Cell, Notebook, is_in_python, joined, language, tagged

_CELL_SECONDS = 600
_OUTPUT_SECONDS = 60  # for the outputs that are still on their way when a cell has finished
_MOST_KERNELS = 4
_FIRST_LINES = [
    # matplotlib reads a matplotlibrc in the notebook's folder, whatever the environment says.
    "__import__('matplotlib').rcdefaults()",
    "__import__('gc').set_threshold(50_000)",  # SymPy makes many small objects
    # ipykernel's own compiler names a cell after the process, and each warning shows that name.
    "get_ipython().compile = __import__('IPython').core.compilerop.CachingCompiler()",
]
_PERSONAL_SETTINGS = "MPLBACKEND", "MATPLOTLIBRC", "PYTHONSTARTUP"
_THREAD_COUNTS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"

# nbclient logs a traceback before it raises. We report each failure once, in one line.
_UNHEARD = logging.Logger("nbclient")
_UNHEARD.addHandler(logging.NullHandler())

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")  # as in "\x1b[31m", which turns text red
# As the "10%\r" in "10%\r20%\n": a progress bar returns to the start of its line.
# Not so in "a\r\n" or "a\r\r\n", where nothing is written over the line.
_OVERWRITTEN = re.compile(r"^.*\r(?=[^\r\n])", re.MULTILINE)


class Export(NamedTuple):
    """What a kernel needs to write the figures that have changed."""

    new: Path  # an empty folder, which takes them
    earlier: Path  # the folder that holds those of the last run
    formats: list[str]


def is_skipped(cell: Cell) -> bool:
    """Whether the cell asks not to be run."""
    return "skip-execution" in cell.metadata.get("tags", [])


def as_displayed(text: str) -> str:
    """Return printed text without what a progress bar has written over."""
    return _OVERWRITTEN.sub("", text)


def _say(line: str) -> None:
    """Print a line in one piece, since several threads report."""
    print(f"{line}\n", end="")


class Run:
    """One run of a notebook, which fills in its outputs in memory and writes no file of its own.

    Parameters
    ----------
    notebook : Notebook
    path : Path
        Where the notebook lies. The kernel starts in that folder.
    export : Export, optional
        Where the figures go, if their files are wanted.
    on_error : {"fail", "fail if shown", "go on"}, optional
        What an error in a cell does. The second fails even on one that is only shown, as in a
        widget.

    Attributes
    ----------
    current_cell : int or None
        The place of the last cell that has started.
    errors : dict
        The first error that each cell has shown, under its place.
    """

    def __init__(
        self,
        notebook: Notebook,
        path: Path,
        export: Export | None = None,
        on_error: Literal["fail", "fail if shown", "go on"] = "fail",
    ) -> None:
        self.notebook = notebook
        self.path = path
        self.export = export
        self.errors: dict[int, str] = {}
        self._on_error = on_error
        self.current_cell: int | None = None  # until the kernel has started
        self._stopped = False
        # With no kernel folders, "python3" is this interpreter, whatever kernels the user has.
        specs = KernelSpecManager(kernel_dirs=[])
        self._manager = Manager(kernel_name="python3", kernel_spec_manager=specs)

    def execute(self) -> None:
        """Run every cell, or raise a `Problem` that names the one that failed."""
        if not is_in_python(self.notebook):
            raise Problem(
                f"{self.path.name} is written in {language(self.notebook)}, "
                "and histolib runs only Python. "
                "Run it in Jupyter and save it; handouts then print its stored outputs"
            )
        metadata = dict(self.notebook.metadata)  # nbclient adds versions to it
        code = [c for c in self.notebook.cells if c.cell_type == "code" and not is_skipped(c)]
        for cell in code:  # a stored output must not pass for a check that ran
            cell.outputs = []
            cell.execution_count = None

        _say(f"running  {self.path.name}")
        client = self._client()
        try:
            self._run_cells(client)
        finally:  # the cells before a failure keep their results
            self.errors = {i: _COLOUR_CODE.sub("", text) for i, text in client.shown_errors.items()}
            self.notebook.metadata = {**metadata, "language_info": {"name": "python"}}
            recorded = widgets.Recorded(client.widget_state, client.widget_buffers)
            for cell in code:
                widgets.make_still(cell, recorded)
                cell.outputs = joined(cell.outputs)
                for output in cell.outputs:
                    if output.output_type == "stream":
                        output.text = as_displayed(output.text)

        if self._on_error == "fail if shown":
            for index, error in self.errors.items():
                if not tagged(self.notebook.cells[index], "raises-exception"):
                    raise self._failure(error, index)

    def stop(self) -> None:
        """End the run from another thread, and with it the programs that its cells started."""
        self._stopped = True
        kernel = getattr(self._manager.provisioner, "process", None)
        if kernel is None:  # it has not started, or has ended
            return
        with suppress(OSError):
            if os.name == "posix":
                os.killpg(kernel.pid, signal.SIGKILL)  # a kernel leads a process group of its own
            else:
                kernel.kill()

    def _client(self) -> Client:
        first_lines = [f"--IPKernelApp.exec_lines={line}" for line in _FIRST_LINES]
        return Client(
            self.notebook,
            km=self._manager,
            log=_UNHEARD,
            timeout=_CELL_SECONDS,
            iopub_timeout=_OUTPUT_SECONDS,
            allow_errors=self._on_error == "go on",
            record_timing=False,
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(self.path.parent)}},
            extra_arguments=["--log-level=ERROR", *first_lines],
            on_cell_start=self._on_cell_start,
            on_cell_executed=self._on_cell_executed,
        )

    def _run_cells(self, client: Client) -> None:
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty_profile:
                client.execute(env=self._environment(empty_profile), cleanup_kc=True)
        except CellExecutionError as error:
            raise self._failure(f"{error.ename}: {error.evalue}") from None
        except CellTimeoutError as error:
            if "IOPub" in str(error):  # the channel that carries outputs
                raise self._failure("it finished, but some of its outputs never came") from None
            raise self._failure(f"no answer in {_CELL_SECONDS} s") from None
        except DeadKernelError:
            raise self._failure("the kernel died") from None
        except Problem:
            raise
        except Exception as error:
            raise self._failure(f"{type(error).__name__}: {error}") from None

    def _failure(self, reason: str, index: int | None = None) -> Problem:
        """Return a problem with a cell: the current one, if none is given."""
        if index is None:
            index = self.current_cell
        if index is None:
            return Problem(f"{self.path.name}: no kernel started: {reason}")
        where = place(self.path.name, index, self.notebook.cells[index])
        return Problem(f"{where}: {_COLOUR_CODE.sub('', reason)}")

    def _on_cell_start(self, cell: Cell, cell_index: int) -> None:
        if self._stopped:
            raise Problem(f"{self.path.name} was stopped")
        self.current_cell = cell_index

    def _on_cell_executed(self, cell: Cell, cell_index: int, execute_reply: Message) -> None:
        for payload in execute_reply["content"].get("payload", []):
            if payload["source"] == "page":  # help, as from `len?`, which JupyterLab stores
                cell.outputs.append(new_output("display_data", payload["data"]))

    def _environment(self, empty_profile: str) -> dict[str, str]:
        """Return this process's environment, less what would make the run differ between users."""
        environment = dict(os.environ)
        for name in _PERSONAL_SETTINGS:
            environment.pop(name, None)
        environment["IPYTHONDIR"] = empty_profile
        environment["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # older kernels warn about a debugger
        # One thread each: notebooks run side by side, and sums then round alike on every run.
        for name in _THREAD_COUNTS:
            environment[name] = "1"
        environment[EXPORT_VARIABLE] = ""
        if self.export:
            further_formats = set(self.export.formats) - {"pdf", "png"}
            environment[EXPORT_VARIABLE] = str(self.export.new)
            environment[_EARLIER_VARIABLE] = str(self.export.earlier.resolve())
            environment[FORMATS_VARIABLE] = " ".join(sorted(further_formats))
        return environment


def _amount_of_code(run: Run) -> int:
    """Guess how long a run will take, from the length of its code."""
    return sum(len(cell.source) for cell in run.notebook.cells if cell.cell_type == "code")


def _as_completed(futures: Collection[Future[None]]) -> Iterator[Future[None]]:
    """Yield the futures as they end, and wake often.

    Ctrl-C may reach the thread that is starting a kernel. Python then raises it only when this one
    wakes, which an unbroken wait would put off to the end of the run. The futures' own `wait` will
    not do: an interrupt can leave one of them locked.
    """
    ended: SimpleQueue[Future[None]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    remaining = len(futures)
    while remaining:
        try:
            future = ended.get(timeout=0.1)
        except Empty:
            continue
        remaining -= 1
        yield future


def execute(runs: list[Run]) -> dict[Path, str]:
    """Run notebooks side by side, and return the messages of those that failed.

    Even one gets a thread of its own, or nbclient would take Ctrl-C for itself.
    """
    problems = {}
    start = time.monotonic()
    # The long ones start first, so that no core is left alone with one at the end.
    queue = sorted(runs, key=_amount_of_code, reverse=True)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_KERNELS)) as pool:
        try:
            path_of = {pool.submit(run.execute): run.path for run in queue}
            for done, future in enumerate(_as_completed(path_of), start=1):
                path, error = path_of[future], future.exception()
                if isinstance(error, Exception):
                    problems[path] = describe(error, path)
                outcome = "FAILED" if error else "finished"
                seconds = time.monotonic() - start
                _say(f"{outcome:8} {path.name}  ({done} of {len(runs)}, {seconds:.0f} s)")
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for run in runs:
                run.stop()
    return problems
