"""Starting a solver's process and ending it, with every process that it has started. The worker and sweeps share this.

The platform is a parameter so that the choices for Windows can be tested elsewhere.
"""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn

NICENESS, SESSION_NICENESS = 15, 5  # the second is mild, as it gives way to every other program too
# The subprocess module has these only on Windows.
CREATE_NEW_PROCESS_GROUP, CREATE_NO_WINDOW, BELOW_NORMAL_PRIORITY_CLASS = 0x200, 0x8000000, 0x4000

# The current folder may hold someone else's models.py. -P keeps it off the path, but PYTHONPATH can put it back.
BOOTSTRAP = """
import sys
from importlib import import_module
root, module, *arguments = sys.argv[1:]
if root not in sys.path:
    sys.path.insert(0, root)
from crewtui.namespace import claim_models
claim_models()
import_module(module).serve(*arguments)
"""


def detaching_options(platform: str, *, low_priority: bool = False) -> dict[str, Any]:
    """Popen's options that keep the terminal's Ctrl+C from the child. On POSIX the child lowers its own priority."""
    if platform != "win32":
        return {"start_new_session": True}
    priority = BELOW_NORMAL_PRIORITY_CLASS if low_priority else 0
    return {"creationflags": CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW | priority}


def start_child(
    module: str, *arguments: str, errors: IO[bytes] | None = None, low_priority: bool = False
) -> "subprocess.Popen[bytes]":
    """A process that runs the module's `serve(*arguments)`, with a pipe each way."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", BOOTSTRAP, str(Path(__file__).resolve().parents[2]), module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors or subprocess.DEVNULL,
        **detaching_options(sys.platform, low_priority=low_priority),
    )


def kill_child(process: "subprocess.Popen[bytes]", platform: str = sys.platform) -> int:
    """End the child and its own children, such as those that compile the kernels. Returns its exit status."""
    if platform != "win32" and process.returncode is None:  # on Windows, the child's job object ends them
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    return process.wait()


def ending_text(status: int) -> str:
    return f"signal {-status}" if status < 0 else f"exit status {status}"


def set_up_child(platform: str = sys.platform) -> tuple[IO[bytes], IO[bytes]]:
    """The child's first call, before it starts a thread. Returns the pipes from and to the parent.

    The pipes are moved off the standard streams. On Windows, loading an extension module such as NumPy hangs while
    another thread waits on standard input, and what a library prints must stay out of the replies.
    """
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    os.dup2(2, 1)
    if platform == "win32":
        from crewtui.worker import windows

        windows.update_standard_handles()
        windows.end_children_with_this_process()
    return incoming, outgoing


def give_way() -> None:
    """Lower this child's priority. Linux shares the cores among sessions first, so the child's session needs it too."""
    if sys.platform != "win32":
        os.nice(NICENESS)
        if os.getsid(0) == os.getpid():
            with suppress(OSError):
                Path("/proc/self/autogroup").write_text(str(SESSION_NICENESS))


def exit_with_children(platform: str = sys.platform) -> NoReturn:
    """End this child at once, even in the middle of a solve."""
    if platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
