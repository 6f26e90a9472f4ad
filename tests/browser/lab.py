"""Start JupyterLab by a reader's command, and work in its notebooks as a reader would."""

import json
import os
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from browser.chromium import BAD_MATHS, PATIENCE
from playwright.sync_api import expect

FIRST_CHAPTER = "chapters/00_start_here.ipynb"
CHAPTER = "chapters/04_parametric_method.ipynb"
SHEET = "exercises/04_parametric_method.ipynb"

FLAGS = [
    "--no-browser",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    # JupyterLab would otherwise ask the internet for extensions and updates.
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
SETTINGS = {
    # Draw the cells out of sight too, so that their errors are seen.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
FAULTS = {
    "cell": "[data-mime-type$='jupyter.stderr'], [data-mime-type$='jupyter.error']",
    "maths": BAD_MATHS,
    "widget": ".jupyter-widgets-error-widget, .jp-OutputArea-output:text-matches('Error displ')",
    "drawing": ".misclosure-panel p:text('could not be drawn')",
}
CURRENT = "window.jupyterapp?.shell.currentWidget"


def own_settings(home):
    """Variables that keep Jupyter's files in `home`, away from those of whoever runs the tests."""
    for name, values in SETTINGS.items():
        path = home / "lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    others = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "PYTHONPATH"))}
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    return others | dict.fromkeys(folders, str(home))


@contextmanager
def jupyterlab(command, page, folder, home):
    """Run `command` in `folder`, and go where it would send the reader's browser."""
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(
            [*command, *FLAGS], cwd=folder, env=own_settings(home), stdout=log, stderr=log
        )
        try:
            page.goto(_front_door(server, home).as_uri(), wait_until="commit")
            page.wait_for_selector("#main")
            page.evaluate("window.jupyterapp.restored")
            yield Lab(page)
        finally:
            server.terminate()
            server.wait(PATIENCE)
            log.seek(0)
            print(log.read().decode(errors="replace"))  # pytest shows it after a failure


def _front_door(server, home):
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for path in Path(home).glob("jpserver-*-open.html"):
            if "</html>" in path.read_text(encoding="utf-8"):
                return path
        time.sleep(0.2)
    raise AssertionError("JupyterLab did not start")


class Lab:
    def __init__(self, page):
        self.page = page

    @property
    def notebook(self):
        """The tab in front. Those behind it stay in the page, where a selector would find them."""
        return self.page.locator(f"[id='{self.page.evaluate(CURRENT + '.id')}']")

    def command(self, name, **arguments):
        run = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(run, [name, arguments])

    def wait_for(self, path):
        """Wait until the file is in front and, if it is a notebook, its kernel answers."""
        ready = f"{CURRENT}?.context?.isReady && {CURRENT}.context.path == {path!r}"
        self.page.wait_for_function(ready)
        if path.endswith(".ipynb"):
            kernel = f"{CURRENT}.sessionContext.session?.kernel"
            self.page.wait_for_function(f"{kernel}?.connectionStatus == 'connected'")
            self.page.evaluate(f"{kernel}.info")

    def open(self, path):
        self.command("docmanager:open", path=path)
        self.wait_for(path)

    def follow(self, path):
        """Click the notebook's link to a file."""
        self.notebook.locator(f"a[href*='{path}']").first.click()
        self.wait_for(path)

    def run_all(self):
        self.command("notebook:clear-all-cell-outputs")  # the stored ones would pass for fresh
        self.command("notebook:run-all-cells")
        expect(self.notebook.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        expect(self.notebook.get_by_text("Loading widget")).to_have_count(0)
        untypeset = self.notebook.locator(".jp-RenderedMarkdown, .jp-RenderedLatex", has_text="$")
        expect(untypeset).to_have_count(0)

    def faults(self):
        found = {kind: self.notebook.locator(css) for kind, css in FAULTS.items()}
        return {kind: each.all_text_contents() for kind, each in found.items() if each.count()}

    def move_slider(self):
        """Click near the far end of the first slider, and wait for another picture."""
        panel = self.notebook.locator(".misclosure-panel:has(.noUi-base)").first
        picture, track = panel.locator("img.widget-image"), panel.locator(".noUi-base").first
        expect(picture).not_to_have_js_property("naturalWidth", 0)
        before = _pixels(picture)
        handle, box = panel.locator(".noUi-handle").first.bounding_box(), track.bounding_box()
        share = 0.9 if handle["x"] < box["x"] + box["width"] / 2 else 0.1
        track.click(position={"x": share * box["width"], "y": box["height"] / 2})
        deadline = time.monotonic() + PATIENCE
        while _pixels(picture) in (before, None):
            assert self.faults() == {}
            assert time.monotonic() < deadline, "the slider did not change the picture"
            self.page.wait_for_timeout(200)

    def answer(self, exercise, stub, code):
        """Type over the cell that has `stub`, run it and its check; return the verdict."""
        cells = self.notebook.locator(".jp-CodeCell")
        cells.filter(has_text=stub).locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.insert_text(code)
        self.command("notebook:run-cell")
        check = cells.filter(has_text=f'sheet.check("{exercise}")')
        check.locator(".cm-content").click()
        self.command("notebook:run-cell")
        return check.locator(".jp-OutputArea")


def _pixels(picture):
    return picture.evaluate(
        """image => {
            if (!image.complete || !image.naturalWidth) return null
            const canvas = document.createElement('canvas')
            canvas.width = image.naturalWidth
            canvas.height = image.naturalHeight
            canvas.getContext('2d').drawImage(image, 0, 0)
            return canvas.toDataURL()
        }"""
    )


def work_through_chapter(lab):
    lab.open(CHAPTER)
    lab.run_all()
    assert lab.faults() == {}
    lab.move_slider()
    assert lab.faults() == {}


def work_through_sheet(lab):
    lab.open(CHAPTER)
    lab.follow(SHEET)
    lab.run_all()
    expect(lab.notebook.get_by_text("Not answered yet").first).to_be_attached()
    computed_minus_observed = "1000 * (junction.start - junction.known - junction.dh)"
    check = lab.answer("junction", "l_J =", f"l_J = -{computed_minus_observed}")
    expect(check).to_contain_text("observed minus computed")
    check = lab.answer("junction", "l_J =", f"l_J = {computed_minus_observed}")
    expect(check).to_contain_text("l_J is right")
    assert lab.faults() == {}
