"""Find the machine's own Chromium, Chrome or Edge, for the PDF and for the tests."""

import os
import shutil
from pathlib import Path

_ON_THE_PATH = ["chromium", "chromium-browser", "google-chrome", "microsoft-edge"]
_ON_MACOS = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
]
_ON_WINDOWS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"]
_WINDOWS_FOLDERS = ["LOCALAPPDATA", "PROGRAMFILES", "PROGRAMFILES(X86)"]


def find_chromium() -> str | None:
    """The path of the browser, or None. The variable CHROMIUM names one, and must be right."""
    if chosen := os.environ.get("CHROMIUM"):
        if program := shutil.which(chosen):
            return program
        raise FileNotFoundError(f"CHROMIUM={chosen} is not a program.")
    folders = [os.environ[name] for name in _WINDOWS_FOLDERS if name in os.environ]
    on_windows = [str(Path(folder, path)) for path in _ON_WINDOWS for folder in folders]
    for candidate in [*_ON_THE_PATH, *_ON_MACOS, *on_windows]:
        if program := shutil.which(candidate):
            return program
    return None
