"""The solver's process. A thread cannot be stopped, and would hold up the keys; a child stays warm between solves."""

from crewtui.worker.parent import Worker
from crewtui.worker.protocol import Call, Died, Done, Event, Failed, Solve

__all__ = ["Call", "Died", "Done", "Event", "Failed", "Solve", "Worker"]
