"""Each scenario is solved in a child process, here or on a cluster, so that it can be killed or fail on its own."""

import pickle
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, cast

import crewtui
from crewtui.worker.spawning import ending_text, exit_with_children, kill_child, set_up_child, start_child
from models.domain.errors import InputError


class Child:
    """Takes the pickled arguments of `solve`, and answers with a pickled plan or the cause of a failure as text."""

    def __init__(self) -> None:
        self.process = start_child(__name__)
        self._tasks, self._answers = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)

    def answer(self, task: bytes) -> bytes:
        try:
            pickle.dump(task, self._tasks)
            self._tasks.flush()
            return cast(bytes, pickle.load(self._answers))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            how = ending_text(self.close())
            return pickle.dumps(f"the solver's process ended with {how}; it may have run out of memory")

    def close(self) -> int:
        code = kill_child(self.process)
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
    incoming, answers = set_up_child()
    tasks: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                tasks.put(pickle.load(incoming))
        exit_with_children()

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
