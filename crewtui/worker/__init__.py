"""The solver's process. Unlike a thread, it can be killed and does not delay keys. It is reused between solves."""

from crewtui.worker.parent import Worker
from crewtui.worker.protocol import Call, Died, Done, Event, Failed, Proved, Solve

__all__ = ["Call", "Died", "Done", "Event", "Failed", "Proved", "Solve", "Worker"]
