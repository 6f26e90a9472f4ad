"""Bubblewrap around a kernel: it sees Python and its own folder, and has no network."""

import os
import shutil
import site
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import misclosure

_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"]
_SETTINGS = ["/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/localtime"]
_VARIABLES = ("PATH", "LANG", "LC_", "PYTHON", "LD_LIBRARY_PATH", "OPENBLAS_")
_SECONDS_TO_TRY = 60


@dataclass(frozen=True)
class Sandbox:
    """The start of a command that runs another inside bubblewrap."""

    words: tuple[str, ...]

    def command(self, folder: str) -> list[str]:
        """`folder` is the one place that the kernel can write to."""
        return [*self.words, "--bind", folder, folder, "--chdir", folder, "--"]

    def environment(self, folder: str) -> dict[str, str]:
        """The instructor's other variables may hold passwords."""
        kept = {name: value for name, value in os.environ.items() if name.startswith(_VARIABLES)}
        return kept | {"HOME": folder, "PYTHONUSERBASE": site.getuserbase()}


def find_sandbox(course_folder: Path) -> tuple[Sandbox | None, str]:
    """A sandbox that was tried and works; or else None, and the reason."""
    if sys.platform != "linux":
        return None, "bubblewrap exists only for Linux"
    if not (program := shutil.which("bwrap")):
        return None, "bubblewrap is not installed"
    words = [program, "--unshare-all", "--die-with-parent", "--cap-drop", "ALL"]
    words += ["--proc", "/proc", "--dev", "/dev", "--tmpfs", "/tmp"]
    private = [course_folder.resolve(), Path.cwd(), Path.home()]
    for path in _needed_by_python():
        words += ["--ro-bind-try", str(path), str(path)]
        # Python may be installed above the instructor's own folders.
        for folder in private:
            if folder.is_relative_to(path) and not _holds_python(folder):
                words += ["--tmpfs", str(folder)]
    sandbox = Sandbox(tuple(words))
    with TemporaryDirectory() as scratch:
        trial = subprocess.run(
            [*sandbox.command(scratch), sys.executable, "-c", "import misclosure, jupyter_client"],
            env=sandbox.environment(scratch),
            capture_output=True,
            text=True,
            timeout=_SECONDS_TO_TRY,
        )
    if trial.returncode:
        last_line = trial.stderr.strip().rpartition("\n")[2]
        return None, f"bubblewrap does not work here ({last_line})"
    return sandbox, ""


def _needed_by_python() -> list[Path]:
    """Outer folders first. Of an environment only these parts, since its root may be a home."""
    prefixes = {sys.prefix, sys.base_prefix}
    parts = [
        os.path.join(p, part) for p in prefixes for part in ("bin", "lib", "lib64", "pyvenv.cfg")
    ]
    added = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    paths = [*_SYSTEM, *_SETTINGS, *parts, *site.getsitepackages(), site.getusersitepackages()]
    paths += [os.path.dirname(misclosure.__file__), *filter(os.path.isabs, added)]
    return sorted(map(Path, set(paths)))


def _holds_python(folder: Path) -> bool:
    return any(Path(path).is_relative_to(folder) for path in (sys.prefix, misclosure.__file__))
