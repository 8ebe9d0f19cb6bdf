"""A change notice to pass on, and the list of what a new version of the schedule changes."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from crewtui.files.cells import spreadsheet_csv
from crewtui.files.disk import PathLike, format_ending, write_atomically
from crewtui.files.plans import json_text, number
from crewtui.text import aligned, arrival_text, counted, day_text, moment_text, money, printable, shown_minute, stamp
from crewtui.workspace import State
from crewtui.workspace.replacements import Comparison, Named, Replacement
from crewtui.workspace.report.heading import Heading, Names
from crewtui.workspace.versions import Version
from models.domain.plan import Segment
from models.domain.schedule import DAY, Leg, Schedule, cell_text, clock_text
from models.evaluate.facts import home_of, pairing_facts

OUT, IN, ALTERED = "-", "+", "*"
COLUMNS = ("change", "side", "pairing", "base", "duty", "id", "flight", "from", "to", "departure", "arrival")
COLUMNS_OF_A_LEG = (*COLUMNS, "deadhead", "remark")


class Entry(NamedTuple):
    """A leg of a pairing in a notice."""

    duty: int  # from 1
    segment: Segment
    mark: str  # empty if the other side has it just so
    remark: str


def times_text(segment: Segment, base: str, schedule: Schedule) -> str:
    start, end = (shown_minute(minute, base, schedule) for minute in (segment.departure, segment.arrival))
    return f"{clock_text(start)}-{arrival_text(start, end)}"


def _alterations(before: Leg, after: Leg) -> list[str]:
    """All but the id and the times."""
    names = {"origin": "from", "destination": "to", "ride_only": "ride-only", "rest_class": "rest class"}
    values = [(names.get(name, name), getattr(before, name), getattr(after, name)) for name in Leg._fields[1:-1]]
    cells = dict(before.columns), dict(after.columns)
    values += [(name, cells[0].get(name, ""), cells[1].get(name, "")) for name in sorted({*cells[0], *cells[1]})]

    def text(value: Any) -> str:
        return ("yes" if value else "no") if isinstance(value, bool) else cell_text(value) or "none"

    shown = (one for one in values if one[1] != one[2] and one[0] not in ("departure", "arrival"))
    return [f"{name} {text(new)}, was {text(old)}" for name, old, new in shown]


def entries(comparison: Comparison, replacement: Replacement, side: str, named: Named) -> Iterator[Entry]:
    for duty, segments in enumerate(named.pairing.duties, 1):
        for segment in segments:
            if (other := replacement.counterpart(segment, side)) is None:
                yield Entry(duty, segment, OUT if side == "before" else IN, comparison.fate(segment, side))
                continue
            remarks = _alterations(other.leg, segment.leg)
            if other.leg[3:5] != segment.leg[3:5]:
                remarks.insert(0, f"was {times_text(other, named.pairing.base, comparison.state.timetable)}")
            if other.deadhead != segment.deadhead:
                remarks.append("was a deadhead" if other.deadhead else "was operated")
            yield Entry(duty, segment, ALTERED * bool(remarks), "; ".join(remarks) if side == "after" else "")


def summary_text(comparison: Comparison) -> str:
    if not comparison.replacements and not comparison.newly_uncovered:
        return "No pairing changed"
    lost = f", {counted(len(legs), 'leg')} newly uncovered" if (legs := comparison.newly_uncovered) else ""
    cost = f"cost {money(comparison.cost, signed=True)}" if comparison.cost else "same cost"
    kinds = Counter("new" if not old else "changed" if new else "withdrawn" for old, new in comparison.replacements)
    others = "".join(f", {kinds[kind]:,} {kind}" for kind in ("new", "withdrawn") if kinds[kind])
    return f"{counted(kinds['changed'], 'pairing')} changed{others}, {cost}{lost}"


def _block(comparison: Comparison, replacement: Replacement) -> list[str]:
    state, base = comparison.state, replacement.latest.pairing.base
    schedule, rows, titles = state.timetable, list[list[str]](), {}
    for side, named in replacement.sides:
        titles[len(rows)] = f"  {side.capitalize()}: {named.name}"
        if side == "after" and not named.is_stranded:
            facts = pairing_facts(named.pairing, home_of(base, schedule, state.profile))
            ends = (shown_minute(minute, base, schedule) for minute in (facts.report, facts.duties[-1].release))
            titles[len(rows)] += ", report {}, release {}".format(*(moment_text(end, schedule.period) for end in ends))
        first_day = shown_minute(named.pairing.departure, base, schedule) // DAY
        for duty, segment, mark, remark in entries(comparison, replacement, side, named):
            leg, start = segment.leg, shown_minute(segment.departure, base, schedule)
            day = day_text(start, schedule.period) or f"day {start // DAY - first_day + 1}"
            flight = (leg.flight or leg.id) + " (DH)" * segment.deadhead
            route, times = f"{leg.origin}-{leg.destination}", times_text(segment, base, schedule)
            rows.append(["", mark or " ", f"duty {duty}", day, flight, route, times, remark])
    lines = [f"{replacement.heading}, base {base}"]
    for place, line in enumerate(aligned(rows)):
        lines += [titles[place], line] if place in titles else [line]
    return [*lines, ""]


def leg_text(leg: Leg, schedule: Schedule) -> list[str]:
    """Its flight, route and local times, as cells."""
    start = shown_minute(leg.departure, leg.origin, schedule)
    end = arrival_text(start, shown_minute(leg.arrival, leg.destination, schedule))
    return [leg.flight or leg.id, f"{leg.origin}-{leg.destination}", f"{moment_text(start, schedule.period)}-{end}"]


def _heading(state: State, names: Names) -> Heading:
    return Heading.of(state.schedule, state.profile, **names, freeze=state.now)


def notice_text(comparison: Comparison, names: Names) -> str:
    state, legs = comparison.state, comparison.state.timetable.by_id
    lines = ["Change notice", str(_heading(state, names)), summary_text(comparison), ""]
    lines += [line for replacement in comparison.replacements for line in _block(comparison, replacement)]
    if lost := [leg for leg in comparison.newly_uncovered if leg in legs]:
        rows = [["", *leg_text(legs[leg], state.timetable), comparison.after.uncovered[leg]] for leg in lost]
        lines += ["Newly uncovered", *aligned(rows), ""]
    if comparison.replacements:
        lines.append(f"{OUT} taken out, {IN} put in, {ALTERED} changed. DH: a deadhead, ridden as a passenger.")
    if state.timetable.clocks and (comparison.replacements or lost):
        lines.append("Times are those of each pairing's base; an uncovered leg's are local.")
    return "\n".join(map(printable, lines)).rstrip() + "\n"


def _leg_json(segment: Segment, schedule: Schedule) -> dict[str, Any]:
    leg = segment.leg
    times = stamp(segment.departure, leg.origin, schedule), stamp(segment.arrival, leg.destination, schedule)
    return dict(zip(COLUMNS[5:], (leg.id, leg.flight or leg.id, leg.origin, leg.destination, *times), strict=True))


def notice_json(comparison: Comparison, names: Names) -> dict[str, Any]:
    schedule = comparison.state.timetable

    def pairing_json(replacement: Replacement, side: str, named: Named) -> dict[str, Any]:
        legs = [
            {"duty": duty, **_leg_json(segment, schedule), "deadhead": segment.deadhead, "mark": mark, "remark": remark}
            for duty, segment, mark, remark in entries(comparison, replacement, side, named)
        ]
        return {"name": named.name, "base": named.pairing.base, "cost": number(named.cost), "legs": legs}

    changes = [
        {"change": one.heading, "before": None, "after": None} | {s: pairing_json(one, s, n) for s, n in one.sides}
        for one in comparison.replacements
    ]
    lost = [
        _leg_json(Segment(schedule.by_id[leg]), schedule) | {"reason": comparison.after.uncovered[leg]}
        for leg in comparison.newly_uncovered
        if leg in schedule.by_id
    ]
    heading = _heading(comparison.state, names).as_json()
    return heading | {"cost": number(comparison.cost), "pairings": changes, "newly_uncovered": lost}


def notice_csv(comparison: Comparison, names: Names) -> str:
    data, words = notice_json(comparison, names), {OUT: "taken out", IN: "put in", ALTERED: "changed", "": ""}
    rows = [
        {"change": change["change"], "side": side, "pairing": pairing["name"], "base": pairing["base"], **leg}
        | {"deadhead": "yes" * leg["deadhead"], "remark": ": ".join(filter(None, (words[leg["mark"]], leg["remark"])))}
        for change in data["pairings"]
        for side in ("before", "after")
        if (pairing := change[side])
        for leg in pairing["legs"]
    ]
    rows += [{"change": "newly uncovered", **leg, "remark": leg["reason"]} for leg in data["newly_uncovered"]]
    heading = [data[name] or "" for name in Heading._fields]
    cells = ([*(row.get(name, "") for name in COLUMNS_OF_A_LEG), *heading] for row in rows)
    return spreadsheet_csv([(*COLUMNS_OF_A_LEG, *Heading._fields), *cells])


FORMS: dict[str, Callable[[Comparison, Names], str]] = {
    ".txt": notice_text,
    ".csv": notice_csv,
    ".json": lambda comparison, names: json_text(notice_json(comparison, names)),
}


def write_notice(comparison: Comparison, names: Names, path: PathLike) -> None:
    write_atomically(path, FORMS[format_ending(path, FORMS)](comparison, names))


def version_rows(version: Version, state: State, most: int | None = None) -> dict[str, list[list[str]]]:
    """For each kind of change, a row for each of the first `most` legs. `state` is the one before the version."""
    old, new = state.timetable, version.schedule
    crews = {leg: name for name, pairing in (state.plan.crews if state.plan else ()) for leg in pairing.operated}

    def row(before: Leg | None, leg: Leg, remarks: list[str], schedule: Schedule = new) -> list[str]:
        remarks += ["has left"] * state.is_past(before or leg)
        standing = before and ("retracted" if before.id in state.retracted else crews.get(before.id))
        return [*leg_text(leg, schedule), standing or "", "; ".join(remarks)]

    def was(before: Leg, after: Leg) -> str:
        day, _, times = leg_text(before, old)[-1].rpartition(" ")
        return f"was {times}" + ("" if leg_text(after, new)[-1].startswith(day) else f" on {day}")

    return {
        "added": [row(None, leg, []) for leg in version.added[:most]],
        "dropped": [row(leg, leg, [], old) for leg in version.dropped[:most]],
        "retimed": [row(*legs, [was(*legs), *_alterations(*legs)]) for legs in version.retimed[:most]],
        "changed otherwise": [row(*legs, _alterations(*legs)) for legs in version.altered[:most]],
    }


def version_remarks(version: Version, state: State) -> list[str]:
    """What is not plain from the lists."""
    past = sum(map(state.is_past, version.spared))
    others = len(version.spared) - past
    remarks = [f"Kept, though the file lacks them: {counted(past, 'leg')} before now."] * bool(past)
    kind = "ride-only leg" if version.spares_only_rides else "leg"
    remarks += [f"Kept, though the file lacks them: {counted(others, kind)}."] * bool(others)
    if changed := version.in_the_past(state):
        remarks.append(f"It changes the past: {counted(changed, 'leg')} before now.")
    if state.timetable.legs and bool(state.timetable.clocks) != bool(version.schedule.clocks):
        remarks.append("Only one of the two has time zones, so their times may be on different clocks.")
    return remarks


def version_text(version: Version, state: State, most: int | None = None) -> str:
    lines = [f"New version: {version.summary}", *version_remarks(version, state)]
    totals = (version.added, version.dropped, version.retimed, version.altered)
    for (kind, rows), legs in zip(version_rows(version, state, most).items(), totals, strict=True):
        if rows:
            more = [f"  and {len(legs) - len(rows):,} more"] * (len(legs) > len(rows))
            lines += [f"{kind.capitalize()}:", *aligned([["", *row] for row in rows]), *more]
    return "".join(f"{printable(line)}\n" for line in lines)


def version_json(version: Version, state: State) -> dict[str, Any]:
    def old(leg: Leg) -> dict[str, Any]:
        return _leg_json(Segment(leg), state.timetable)

    def new(leg: Leg) -> dict[str, Any]:
        return _leg_json(Segment(leg), version.schedule)

    return {
        "added": list(map(new, version.added)),
        "dropped": list(map(old, version.dropped)),
        "retimed": [{"before": old(one), "after": new(other)} for one, other in version.retimed],
        "altered": [new(other) | {"changes": _alterations(one, other)} for one, other in version.altered],
        "new_ids": version.renamed,
        "kept": len(version.spared),
    }
