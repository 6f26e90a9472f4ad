"""A Python kernel in a folder of its own, which leaves no process or open file behind."""

import asyncio
import logging
import os
import subprocess
import sys
from collections.abc import AsyncIterator, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from misclosure.course.run.sandbox import Sandbox

SECONDS_TO_START = 300
SILENT = logging.Logger("misclosure.grading", logging.CRITICAL)
_LONGEST_SOCKET_FOLDER = 90
# ipykernel loads a debugger if it finds one, which is slow and of no use here.
_LAUNCH = (
    "import runpy, sys; sys.modules['debugpy'] = None; "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)


def run_in_own_loop(work: Coroutine[Any, Any, None]) -> None:
    """Run `work` in a selector loop, which pyzmq needs and which is not the default on Windows."""
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        # After a timeout nbclient leaves a task behind, whose end would be printed as a traceback.
        runner.get_loop().set_exception_handler(lambda loop, context: None)
        runner.run(work)


@asynccontextmanager
async def fresh_kernel(sandbox: Sandbox | None) -> AsyncIterator[AsyncKernelClient]:
    """Start a kernel and connect to it. It is killed at the end, even if the start failed."""
    async with AsyncExitStack() as ending:
        # With no network, a sandbox needs a socket, and so a short path.
        is_too_long = len(os.fsencode(gettempdir())) > _LONGEST_SOCKET_FOLDER - 20
        parent = "/tmp" if sandbox and is_too_long else None
        folder = ending.enter_context(
            TemporaryDirectory(prefix="grade-", dir=parent, ignore_cleanup_errors=True)
        )
        # The "python3" kernel of the instructor's Jupyter may be another Python than this.
        only_this_python = KernelSpecManager(kernel_dirs=[])
        manager = AsyncKernelManager(kernel_spec_manager=only_this_python, log=SILENT)
        assert manager.kernel_spec
        around = sandbox.command(folder) if sandbox else []
        manager.kernel_spec.argv = [
            *around,
            sys.executable,
            "-c",
            _LAUNCH,
            "-f",
            "{connection_file}",
        ]
        manager.connection_file = os.path.join(folder, ".kernel.json")
        # Kernels that start together can pick the same TCP port.
        if os.name == "posix" and len(os.fsencode(folder)) < _LONGEST_SOCKET_FOLDER:
            manager.transport, manager.ip = "ipc", os.path.join(folder, ".kernel")
        ending.push_async_callback(_kill, manager)
        settings = {"IPYTHONDIR": os.path.join(folder, ".ipython"), "MPLBACKEND": "agg"}
        settings |= {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        await manager.start_kernel(
            extra_arguments=["--HistoryManager.hist_file=:memory:"],
            cwd=folder,
            env=(sandbox.environment(folder) if sandbox else dict(os.environ)) | settings,
            # In a sandbox the kernel cannot see its parent, and would take it for dead.
            independent=bool(sandbox),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        client = manager.client(context=manager.context)
        ending.callback(client.stop_channels)
        # Each channel holds open files, and the heartbeat would start a loop of the default kind.
        client.start_channels(stdin=False, hb=False, control=False)
        await client.wait_for_ready(timeout=SECONDS_TO_START)
        yield client


async def _kill(manager: AsyncKernelManager) -> None:
    if await manager.is_alive():
        await manager.shutdown_kernel(now=True)
    else:
        await manager.cleanup_resources()
