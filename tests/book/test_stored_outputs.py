import subprocess
import sys

from book.book_files import every_notebook


@every_notebook
def test_nbval_reproduces_the_stored_outputs(path):
    command = ["-m", "pytest", "--nbval", "--nbval-current-env", "-q", "-p", "no:cacheprovider"]
    run = subprocess.run(
        [sys.executable, "-X", "utf8", *command, str(path)], capture_output=True, encoding="utf-8"
    )
    assert run.returncode == 0, run.stdout[-6000:] + run.stderr[-2000:]
