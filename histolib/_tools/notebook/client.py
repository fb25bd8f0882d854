"""nbclient, changed so that it loses no output and overlooks no error."""

import asyncio
import atexit
from typing import Any

from jupyter_client import AsyncKernelClient, AsyncKernelManager
from nbclient import NotebookClient
from nbclient.output_widget import OutputWidget

from .queries import Cell, Notebook, Output

Message = dict[str, Any]  # of Jupyter's protocol, as JSON


class Manager(AsyncKernelManager):
    """Starts a kernel whose messages may queue up. Past 1000 in a queue, ZeroMQ drops them."""

    def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
        """Return a client whose sockets have no such limit."""
        client = super().client(**options)
        client.context.rcvhwm = 0
        return client


class _QuietOutput(OutputWidget):
    """Stands in for the browser's side of an `Output` widget, which `@interact` uses too.

    nbclient's own sends all that it holds back to the kernel after each new output. That takes
    quadratic time, and can make the client miss the cell's reply. This one waits for `flush`.
    """

    has_news = False
    msg_id = ""  # of the request whose outputs it catches

    def sync_state(self) -> None:
        self.has_news = True

    def set_state(self, state: dict[str, Any]) -> None:
        if state.get("msg_id", self.msg_id) != self.msg_id:  # nbclient fails on one that is no news
            super().set_state(state)
        if "outputs" in state:  # the code has changed them, as `append_stdout` does
            self.outputs = state["outputs"]

    def flush(self) -> None:
        if self.has_news:
            super().sync_state()
            self.has_news = False


class Client(NotebookClient):
    """Runs a notebook, and notes the errors that are shown but not raised, as in a widget."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, raise_on_iopub_timeout=True, **options)
        self.widget_registry["@jupyter-widgets/output"]["OutputModel"] = _QuietOutput
        self.shown_errors: dict[int, str] = {}  # the first of each cell, under the cell's index

    def execute(self, **options: Any) -> Notebook:
        """Run every cell in an event loop of its own, and leave nothing open or pending."""
        try:
            # ZeroMQ cannot use the loop that is the default on Windows.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                return runner.run(self.async_execute(**options))
        finally:
            atexit.unregister(self._cleanup_kernel)  # it fails if no kernel has started

    def process_message(self, msg: Message, cell: Cell, cell_index: int) -> Output | None:
        """Handle a message from the kernel, wherever its output is bound."""
        if msg["msg_type"] == "error":
            content = msg["content"]
            self.shown_errors.setdefault(cell_index, f"{content['ename']}: {content['evalue']}")
        if msg["msg_type"] == "comm_close":  # the browser removes a widget that is closed
            self.widget_state.pop(msg["content"]["comm_id"], None)
        return super().process_message(msg, cell, cell_index)

    async def async_execute_cell(self, *arguments: Any, **options: Any) -> Cell:
        """Run one cell, and then tell the kernel what its `Output` widgets hold."""
        cell = await super().async_execute_cell(*arguments, **options)
        for widget in self.comm_objects.values():
            widget.flush()
        return cell
