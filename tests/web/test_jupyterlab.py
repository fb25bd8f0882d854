"""A slider in JupyterLab, in Chromium: opened, run, moved, saved, and opened again."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest

from histolib.cli import main

pytestmark = pytest.mark.book
PICTURE = ".jp-OutputArea img"
PATIENCE = 120  # seconds, for the server to start and for each step in the browser


def stop(server):
    """Let the server close its kernels, and kill it if it then lingers.

    Jupyter Server can wait for ever on an idle worker thread of its own as it exits.
    """
    server.terminate()
    try:
        server.wait(timeout=20)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


@contextmanager
def jupyterlab(folder, home):
    """Start a server with no settings of the user's, and yield the address of a.ipynb."""
    token = secrets.token_hex()
    places = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--expose-app-in-browser", "--LabApp.news_url=None"]
    command += ["--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | places | {"JUPYTER_TOKEN": token}
    server = subprocess.Popen(command, cwd=folder, env=environment)
    try:
        deadline = time.monotonic() + PATIENCE
        while not list(home.glob("jpserver-*-open.html")):
            assert server.poll() is None
            assert time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        (record,) = home.glob("jpserver-*.json")
        yield f"{json.loads(record.read_text())['url']}lab/tree/a.ipynb?reset&token={token}"
    finally:
        stop(server)


def opened(browser, address):
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.set_default_timeout(PATIENCE * 1000)
    page.goto(address)
    page.get_by_text("brings this slider to life").wait_for()
    page.wait_for_selector(PICTURE)
    return page


def do(page, command):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", command)


def test_the_picture_survives(browser, project, add_notebook, tmp_path):
    add_notebook("a", "from histolib.companion import sliders\nsliders.show(sliders.spacing)")
    assert main(["reproduce", str(project)]) == 0
    path = project / "notebooks" / "a.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)

    with jupyterlab(path.parent, tmp_path / "first") as address:
        page = opened(browser, address)
        first = page.get_attribute(PICTURE, "src")
        page.get_by_text("| Idle").wait_for()
        do(page, "notebook:run-all-cells")
        page.locator(".noUi-handle").first.press("ArrowRight")
        page.get_by_text("Drawn for N = 17").wait_for()
        moved = page.get_attribute(PICTURE, "src")
        assert moved != first
        do(page, "docmanager:save")
        page.close()

    with jupyterlab(path.parent, tmp_path / "second") as address:
        page = opened(browser, address)
        assert page.get_attribute(PICTURE, "src") == moved
        assert page.get_by_text("Drawn for N = 17").is_visible()
        page.close()
