"""The cursor and the selection. The panes share them, and undo leaves them alone."""

from collections.abc import Callable

from crewtui.text import View
from crewtui.ui.state.session import Session
from crewtui.ui.state.shown_times import Times
from models.domain.schedule import Leg
from models.evaluate.bases import busiest
from models.evaluate.listings import remembered


class Pointer:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.moved: Callable[[], None] = lambda: None
        self.leg_id = ""
        self.riding: int | None = None  # the pairing that the timeline is on, which may only ride the leg
        self.selection: dict[str, None] = {}  # in the order of picking
        self.mode: View = "base"

    def point_at(self, leg_id: str, place: int | None = None) -> None:
        self.leg_id, self.riding = leg_id, place
        self.moved()

    @property
    def leg(self) -> Leg | None:
        return self._session.state.timetable.by_id.get(self.leg_id)

    @property
    def place(self) -> int | None:
        """The place in the plan of the pairing under the cursor."""
        return self._session.lineup.operator.get(self.leg_id) if self.riding is None else self.riding

    @property
    def selected(self) -> list[Leg]:
        legs = self._session.state.timetable.by_id
        return [legs[name] for name in self.selection if name in legs]

    @property
    def targets(self) -> list[Leg]:
        """What an edit applies to: the selection, or else the leg under the cursor."""
        return self.selected or ([self.leg] if self.leg else [])

    @property
    def selected_places(self) -> list[int]:
        """The pairings that operate the selected legs."""
        operator = self._session.lineup.operator
        return sorted({operator[name] for name in self.selection if name in operator})

    @property
    def times(self) -> Times:
        state = self._session.state
        if not state.timetable.clocks:
            return Times(state.timetable, self.mode, "")
        bases = state.profile["bases"] or (state.plan and state.plan.bases)
        bases = bases or remembered(state.timetable, "busiest", None, lambda: busiest(state.timetable))
        return Times(state.timetable, self.mode, bases[0] if bases else "")
