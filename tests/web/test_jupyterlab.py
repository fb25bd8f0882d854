"""Links and sliders in JupyterLab itself, in Chromium."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest

from histolib.cli import main

pytestmark = pytest.mark.book
PICTURE = ".jp-OutputArea img:visible"
HINT = "brings this slider to life"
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
def jupyterlab(folder, home, *options):
    """Start a server with no settings of the user's, and yield the address of a.ipynb."""
    token = secrets.token_hex()
    places = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--expose-app-in-browser", "--LabApp.news_url=None"]
    command += ["--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = os.environ | places | {"JUPYTER_TOKEN": token}
    server = subprocess.Popen([*command, *options], cwd=folder, env=environment)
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
    page.wait_for_selector(PICTURE)
    page.get_by_text("| Idle").wait_for()
    return page


def do(page, command):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", command)


def caption(page, text):
    return page.get_by_text(text).locator("visible=true")


def test_the_picture_follows_the_slider_and_survives(browser, project, add_notebook, tmp_path):
    add_notebook("a", "from histolib.companion import sliders\nsliders.show(sliders.spacing)")
    assert main(["reproduce", str(project)]) == 0
    path = project / "notebooks" / "a.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)

    with jupyterlab(path.parent, tmp_path / "first") as address:
        page = opened(browser, address)
        handle = page.locator(".noUi-handle").first
        first = page.get_attribute(PICTURE, "src")
        assert page.get_by_text(HINT).is_visible()
        do(page, "notebook:run-all-cells")
        handle.press("ArrowRight")
        caption(page, "Drawn for N = 17").wait_for()
        moved = page.get_attribute(PICTURE, "src")
        assert moved != first and page.locator(PICTURE).count() == 1
        assert not page.get_by_text(HINT).is_visible()
        page.wait_for_function("document.body.textContent.split('for N = 17').length == 3")
        do(page, "docmanager:save")

        page.reload()
        handle.press("ArrowRight")
        caption(page, "Drawn for N = 19").wait_for()
        assert page.get_attribute(PICTURE, "src") not in (first, moved)
        assert page.locator(PICTURE).count() == caption(page, "Drawn for").count() == 1

        # With no kernel behind it, the slider cannot be moved, and the hint is back.
        page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        handle.wait_for(state="hidden")
        assert page.get_by_text(HINT).is_visible() and page.locator(PICTURE).count() == 1
        page.close()

    with jupyterlab(path.parent, tmp_path / "second") as address:
        page = opened(browser, address)
        assert page.get_attribute(PICTURE, "src") == moved
        assert page.get_by_text("Drawn for N = 17").is_visible()
        page.close()


def test_a_link_lands_at_the_first_click(browser, root, tmp_path):
    """The server gets the option that `make lab` gives it."""
    option = re.search(r"--LabApp\.\S+", (root / "Makefile").read_text())[0]
    option = option.replace("$(CURDIR)", str(root)).replace('"', "")
    shutil.copy(root / "notebooks/03_diagonal_gram.ipynb", tmp_path / "a.ipynb")
    jumps = {
        "#Evidence-for-Theorem-3": "h3:has-text('Evidence for Theorem 3')",
        "#Exercises": "h2:has-text('Exercises')",
        "#Theorem-4": "strong:text-is('Theorem 4.')",
        "#Lemma-1": "strong:text-is('Lemma 1.')",
    }
    with jupyterlab(tmp_path, tmp_path / "home", option) as address:
        for link, target in jumps.items():
            page = opened(browser, address)  # afresh, so that no target has been seen before
            page.locator(".jp-Notebook summary:text-is('Solution 3.5')").wait_for(state="attached")
            page.wait_for_function("!document.querySelector('.jp-Cell-Placeholder')")
            page.wait_for_timeout(3000)  # for MathJax
            page.locator(f".jp-Notebook a[href='{link}']:not(.jp-InternalAnchorLink)").first.click()
            page.wait_for_timeout(1500)
            view = page.locator(".jp-WindowedPanel-outer").bounding_box()
            place = page.locator(f".jp-Notebook {target}").bounding_box()
            assert -15 <= place["y"] - view["y"] < view["height"] - place["height"], link
            page.close()
