"""When start.py installs and when it does not. pip is replaced here; CI runs the real one."""

import importlib.util
import os
import shutil
import subprocess
import tomllib
import venv
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


def load(folder):
    """A copy of start.py whose pip notes its calls, and ends as `outcomes` says or else well."""
    spec = importlib.util.spec_from_file_location("start", folder / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)
    start.calls, start.outcomes = [], []

    def pip_install(*arguments):
        start.calls.append(arguments)
        outcome = start.outcomes.pop(0) if start.outcomes else 0
        if outcome is KeyboardInterrupt:
            raise KeyboardInterrupt
        return outcome

    start.pip_install = pip_install
    start.environment_runs = Path(start.PYTHON).exists
    start.hand_over = lambda command: command
    return start


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.setattr(venv.EnvBuilder, "_setup_pip", lambda *_: None)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    folder = tmp_path / "a path with spaces"
    folder.mkdir()
    for name in ("start.py", "pyproject.toml", "requirements.txt", "constraints.txt"):
        shutil.copy(ROOT / name, folder)
    return load(folder)


def test_it_installs_once_and_passes_arguments_on(start):
    assert start.main(["--port", "8899"]) == ["-m", "misclosure", "open", "--port", "8899"]
    command = start.main(["test", "-k", "loop"])
    assert command[:2] + command[-2:] == ["-m", "pytest", "-k", "loop"]
    assert len(start.calls) == 1


def test_changed_pins_are_installed_into_the_same_environment(start):
    start.main([])
    (start.VENV / "the reader's own package").touch()
    (start.ROOT / "requirements.txt").write_text("numpy==2.0.0", encoding="utf-8")
    start.main([])
    assert len(start.calls) == 2
    assert (start.VENV / "the reader's own package").exists()


def test_the_web_tools_are_added_when_first_asked_for(start):
    for words in ([], ["web"], [], ["web"]):
        start.main(words)
    assert [call[-1] for call in start.calls] == [".[instructor,test]", ".[instructor,test,web]"]


def test_an_interrupted_installation_starts_again_from_nothing(start):
    start.outcomes = [KeyboardInterrupt]
    with pytest.raises(SystemExit, match="Run the same command again"):
        start.main([])
    (start.VENV / "half a package").touch()
    start.main([])
    start.main([])
    assert len(start.calls) == 2
    assert not (start.VENV / "half a package").exists()


def test_pins_that_do_not_suit_this_python_give_way_to_the_ranges(start, capsys):
    start.outcomes = [1, 0]
    start.main([])
    assert ["requirements.txt" in call for call in start.calls] == [True, False]
    assert "tested versions could not be installed" in capsys.readouterr().out


def test_a_failed_installation_is_reported_and_tried_again(start):
    start.outcomes = [1, 1]
    with pytest.raises(SystemExit, match="installation failed"):
        start.main([])
    start.main([])
    assert len(start.calls) == 3


def test_a_moved_folder_is_installed_again(start, tmp_path):
    start.main([])
    moved = load(start.ROOT.rename(tmp_path / "elsewhere"))
    moved.main([])
    assert len(moved.calls) == 1


def test_the_helper_is_found_in_a_folder_that_the_locale_cannot_spell(start, tmp_path):
    moved = load(start.ROOT.rename(tmp_path / "геодезія"))
    (moved.ROOT / "src/misclosure").mkdir(parents=True)

    def install_as_pip_does(*_):
        pointer = next(moved.VENV.rglob("site-packages")) / "_editable_impl_misclosure.pth"
        pointer.write_text(str(moved.ROOT / "src"), encoding="utf-8")
        return 0

    moved.pip_install = install_as_pip_does
    moved.main([])
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([moved.PYTHON, "-c", "import misclosure"], env=ascii_only, check=True)


def test_a_second_start_leaves_a_running_installation_alone(start):
    with start.only_installer(), pytest.raises(SystemExit, match="another start.py"):
        start.main([])
    assert not start.VENV.exists()


def test_an_old_python_is_told_what_is_needed(start):
    start.OLDEST_PYTHON = (99, 0)
    with pytest.raises(SystemExit, match="needs Python 3.11 or later"):
        start.main([])


def pins(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    pinned = [Requirement(line) for line in lines if line[:1].isalnum()]
    return {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in pinned}


def test_every_dependency_is_declared_once_and_pinned_once_inside_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    declared = [Requirement(line) for group in groups for line in group]
    ranges = {canonicalize_name(needed.name): needed.specifier for needed in declared}
    assert len(ranges) == len(declared)
    main, others = pins("requirements.txt"), pins("constraints.txt")
    assert main.keys() <= ranges.keys()
    assert not main.keys() & others.keys()
    for name, allowed in ranges.items():
        assert (main | others)[name] in allowed, name
