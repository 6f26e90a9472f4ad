"""The `misclosure` process, and the savings that only a process of its own can make."""

import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

from misclosure.commands import main


def _postpone_numpy_extras() -> None:
    """SciPy's import touches every part of NumPy. These then load only if they are really used."""
    import numpy

    for part in ("f2py", "ma", "polynomial", "testing"):
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)


def run() -> int:
    if sys.argv[1:2] == ["adjust"]:
        # A large network is a great many small objects and no cycles: collecting only costs time.
        gc.disable()
        # Its matrix products are small, and idle threads of OpenBLAS spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        _postpone_numpy_extras()
    status = main()
    gc.freeze()  # spares the collections that Python makes as it exits
    return status


if __name__ == "__main__":
    sys.exit(run())
