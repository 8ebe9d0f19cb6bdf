"""A scenario is solved in a child process, here or on a cluster: that can be killed, and can fail alone."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, cast

import crewtui
from models.domain.errors import InputError

# -P keeps the current folder, which may hold someone else's models.py, off the child's path.
START = "import sys; sys.path.insert(0, sys.argv[1]); from crewtui.sweep.process import serve; serve()"


class Child:
    """Takes the pickled arguments of `solve`, and answers with a pickled plan or the cause of a failure as text."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", START, str(Path(__file__).resolve().parents[2])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl+C is for the parent, which then ends its children
        )
        self._tasks, self._answers = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)

    def answer(self, task: bytes) -> bytes:
        try:
            pickle.dump(task, self._tasks)
            self._tasks.flush()
            return cast(bytes, pickle.load(self._answers))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            code = self.close()
            how = f"signal {-code}" if code < 0 else f"exit status {code}"
            return pickle.dumps(f"the solver's process ended with {how}; it may have run out of memory")

    def close(self) -> int:
        self.process.kill()
        code = self.process.wait()
        for pipe in (self._tasks, self._answers):
            with suppress(OSError):
                pipe.close()
        return code


def answer_once(task: bytes, version: str) -> bytes:
    """What a cluster's worker runs."""
    if version != crewtui.__version__:
        return pickle.dumps(f"the cluster has crewtui {crewtui.__version__}, but this is {version}")
    child = Child()
    try:
        return child.answer(task)
    finally:
        child.close()


def serve() -> None:
    """The child's side. It ends with its parent, even in the middle of a solve."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the answers
    tasks: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(pickle.dumps(_solved(tasks.get())), answers)
        answers.flush()


def _solved(task: bytes) -> object:
    from models.solve import solve

    try:
        return solve(**pickle.loads(task))
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
