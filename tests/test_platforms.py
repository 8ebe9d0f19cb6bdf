"""What is done differently on Windows, with the platform as a parameter and a stand-in for its system calls."""

import ctypes
import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress
from queue import SimpleQueue
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from crewtui.files.editor import editor_command, editor_setting
from crewtui.sweep.process import Child
from crewtui.worker import Call, Worker, spawning, windows
from tests.ui.terminal import has_ended

STDIN_IS_NULL = "(os := __import__('os')).path.samestat(os.fstat(0), os.stat(os.devnull))"
START_A_SLEEPER = "__import__('subprocess').Popen([__import__('sys').executable, '-c', 'import time; time.sleep(120)'])"


@pytest.fixture(params=["worker", "sweep"])
def child(request):
    """A real solver's process, a way to evaluate an expression in it, and the way in which its owner ends it."""
    if request.param == "worker":
        worker, heard = Worker(warm=False), SimpleQueue()
        worker.listener = lambda ticket, event: heard.put(event)

        def evaluate(expression):
            worker.submit(Call("builtins:eval", (expression, {}), {}))
            return heard.get(timeout=60).result

        found = SimpleNamespace(evaluate=evaluate, close=worker.close, process=worker.start().process)
    else:
        scenario = Child()

        def evaluate(expression):
            """A scenario's process only solves, so the value comes back in the text of a failure."""

            class Task:
                def __reduce__(self):
                    return eval, (f"{{}}[{expression}]", {})

            return pickle.loads(scenario.answer(pickle.dumps(Task()))).removeprefix("KeyError: ")

        found = SimpleNamespace(evaluate=evaluate, close=scenario.close, process=scenario.process)
    yield found
    found.close()


def test_no_solver_waits_on_standard_input(child):
    assert str(child.evaluate(STDIN_IS_NULL)) == "True"


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
@pytest.mark.parametrize("parent", ["closes it", "is gone"])
def test_a_solvers_own_children_end_with_it(child, parent):
    sleeper = int(child.evaluate(f"{START_A_SLEEPER}.pid"))
    assert not has_ended(sleeper)
    child.close() if parent == "closes it" else child.process.stdin.close()
    deadline = time.monotonic() + 30
    while not has_ended(sleeper):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("platform", "low_priority", "expected"),
    [
        ("linux", True, {"start_new_session": True}),
        ("win32", False, {"creationflags": 0x08000200}),
        ("win32", True, {"creationflags": 0x08004200}),
    ],
)
def test_children_are_detached_from_the_terminal(platform, low_priority, expected):
    assert spawning.detaching_options(platform, low_priority=low_priority) == expected


def test_windows_has_no_process_groups_to_signal(monkeypatch):
    monkeypatch.delattr(os, "killpg", raising=False)
    process = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    try:
        assert spawning.kill_child(process, "win32") != 0
    finally:
        with suppress(OSError):
            process.kill()


def test_a_child_on_windows_moves_its_handles_and_joins_a_job():
    program = """
import os, sys
from crewtui.worker import spawning, windows
calls = []
windows.update_standard_handles = lambda: calls.append(f"handles {os.read(0, 9)}")
windows.end_children_with_this_process = lambda: calls.append("job")
incoming, outgoing = spawning.set_up_child("win32")
os.write(1, b"noise")
outgoing.write(incoming.read() + ", ".join(calls).encode())
outgoing.flush()
os.getpgrp = os.killpg = None
spawning.exit_with_children("win32")
"""
    done = subprocess.run([sys.executable, "-c", program], input=b"order: ", capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"order: handles b'', job", b"noise")


def test_the_system_calls_on_windows(monkeypatch):
    kernel = Mock(**{"CreateJobObjectW.return_value": 77})
    monkeypatch.setattr(windows, "_kernel", lambda: kernel)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda descriptor: 100 + descriptor))
    windows.update_standard_handles()
    handles = [(call.args[0], call.args[1].value) for call in kernel.SetStdHandle.call_args_list]
    assert handles == [(-10, 100), (-11, 101)]
    windows.end_children_with_this_process()
    job, kind, limits, size = kernel.SetInformationJobObject.call_args.args
    assert (job.value, kind, size) == (77, 9, 144 if ctypes.sizeof(ctypes.c_void_p) == 8 else 112)
    assert bytes(limits.contents) == bytes(16) + (0x2000).to_bytes(4, sys.byteorder) + bytes(size - 20)
    assert kernel.AssignProcessToJobObject.call_args.args[0] is job


@pytest.mark.parametrize(
    ("platform", "setting", "expected"),
    [
        ("win32", r'"C:\Program Files\Ed\ed.exe" -n', [r"C:\Program Files\Ed\ed.exe", "-n"]),
        ("win32", r'C:\O\'Neil\ed.exe --rc="C:\My #1\rc"', [r"C:\O\'Neil\ed.exe", r"--rc=C:\My #1\rc"]),
        ("linux", r"/no\ such/ed 'a b'", ["/no such/ed", "a b"]),
    ],
)
def test_an_editors_quotes_are_taken_off(platform, setting, expected):
    assert editor_command(setting, platform) == expected


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_an_editors_path_needs_no_quotes(tmp_path, platform):
    program = tmp_path / "Program Files" / "my ed.exe"
    program.parent.mkdir()
    program.touch(0o755)
    assert editor_command(str(program), platform) == [str(program)]
    assert editor_command(f"{program} --wait", platform) == [str(program), "--wait"]


def test_the_editor_where_none_is_set(monkeypatch):
    monkeypatch.setenv("VISUAL", " ")
    monkeypatch.delenv("EDITOR", raising=False)
    assert (editor_setting("win32"), editor_setting("darwin")) == ("notepad", "vi")
