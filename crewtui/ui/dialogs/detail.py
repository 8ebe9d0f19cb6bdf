"""One pairing in full: its duties, its cost item by item, and how close it is to each limit."""

from dataclasses import replace

from crewtui.text import counted, money, shortened
from crewtui.ui.draw.lines import Line, bar, cell, span, table, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.shown_times import Times
from crewtui.workspace.bill import is_surcharge
from models.domain.plan import Pairing
from models.domain.schedule import clock_text, hours_text
from models.evaluate.check import Reading, judge, readings
from models.evaluate.duty_states import duty_states, has_states, longitudes
from models.evaluate.facts import home_of, pairing_facts
from models.rules import Profile
from models.rules.pay import Item

TIGHT = 0.95


def _duty_lines(pairing: Pairing, times: Times, profile: Profile, styles: TextStyles, width: int) -> list[Line]:
    times, schedule = replace(times, base=pairing.base), times.schedule
    states = duty_states(pairing, schedule, profile) if has_states(profile) else []
    facts = pairing_facts(pairing, home_of(pairing.base, schedule, profile))
    credits = judge(pairing, schedule, profile).pay.duty_credits
    rows = []
    for segment in pairing.segments:
        leg = segment.leg._replace(departure=segment.departure, arrival=segment.arrival)
        style = styles.ridden if segment.deadhead else styles.text
        texts = [leg.flight or leg.id, f"{leg.origin}–{leg.destination}", clock_text(times.departure(leg))]
        texts += [times.arrival_text(leg), hours_text(leg.duration), "deadhead" if segment.deadhead else leg.aircraft]
        rows.append([("", style), *((text, style) for text in texts)])
    legs, lines = iter(table(rows, right_from=len(rows[0]))), []
    for number, (duty, fact) in enumerate(zip(pairing.duties, facts.duties, strict=True)):
        report, release = times.reading(fact.report, fact.origin), times.reading(fact.release, fact.destination)
        figures = (
            f"duty {hours_text(fact.length)} · flying {hours_text(fact.flying)} · credit {hours_text(credits[number])}"
        )
        lines.append(
            [
                span(times.day(report), styles.title),
                span(f"  {clock_text(report)}–{clock_text(release)} · {figures}", styles.muted),
            ]
        )
        if states:
            lines += wrapped(f"  {states[number].at_report}\n  {states[number].against_limit}", width, styles.muted)
        lines += [next(legs) for _ in duty]
        if number < len(facts.rests):
            lines.append(
                [span(f"  ··· rest {hours_text(facts.rests[number].length)} at {fact.destination}", styles.muted)]
            )
    for airport, longitude in longitudes(pairing, schedule, profile).items():
        lines += wrapped(f"{airport} lies at {longitude}", width, styles.muted)
    return lines


def _closeness(reading: Reading) -> float:
    """1 at the limit, and more beyond it."""
    actual, bound = float(reading.limit.actual), float(reading.limit.bound)
    used, allowed = (actual, bound) if reading.limit.sense == "most" else (bound, actual)
    return max(0.0, used / allowed) if allowed > 0 else 1.0 if reading.limit.kept() else 2.0


def _limit_lines(pairing: Pairing, times: Times, profile: Profile, styles: TextStyles, width: int) -> list[Line]:
    tightest: dict[tuple[str, str], Reading] = {}
    truths: dict[str, bool] = {}  # the written rules that measure nothing
    for reading in readings(pairing, times.schedule, profile):
        is_written = reading.rule.startswith("rule.")
        if reading.limit.unit == "truth":
            truths |= {reading.rule: truths.get(reading.rule, True) and reading.limit.kept()} if is_written else {}
        elif is_written or reading.limit.bound or not reading.limit.kept():
            key = reading.rule, reading.limit.subject
            tightest[key] = max(tightest.get(key, reading), reading, key=_closeness)
    lines, longest = [], max((len(subject) + len(", duty 1") for _, subject in tightest), default=0)
    name = min(max(30, longest + 3), max(30, width - 30))
    for reading in sorted(tightest.values(), key=_closeness, reverse=True):
        share = _closeness(reading)
        style = styles.bad if not reading.limit.kept() else styles.accent if share >= TIGHT else styles.leg
        duty = "" if reading.duty is None or len(pairing.duties) == 1 else f", duty {reading.duty + 1}"
        subject = shortened(reading.limit.subject, name - 2 - len(duty)) + duty
        line = [cell(f"  {subject}", name), cell(reading.actual, 7, styles.strong, right=True)]
        line += [
            span(" ≤ " if reading.limit.sense == "most" else " ≥ ", styles.muted),
            cell(reading.bound, 7, styles.muted),
        ]
        lines.append(
            [
                *line,
                *bar(share, max(4, width - name - 23), style, styles.faint),
                span(f"{min(share, 9.99):5.0%}", style),
            ]
        )
    for rule, kept in truths.items():
        verdict = cell("kept" if kept else "broken", 7, styles.good if kept else styles.bad, right=True)
        lines.append([cell(f"  {profile.label(rule)}", name), verdict])
    return lines


def _quantity(item: Item, profile: Profile) -> str:
    if (rate := profile.rate(item.key)) is not None:
        return f"{money(item.amount)} × {money(rate)}"
    return "once" if item.amount == 1 else f"{money(item.amount)} times"


def detail_lines(pairing: Pairing, times: Times, profile: Profile, styles: TextStyles, width: int) -> list[Line]:
    verdict = judge(pairing, times.schedule, profile)
    clock = f" · {replace(times, base=pairing.base).label}" if times.schedule.clocks else ""
    figures = f" · {counted(verdict.days, 'day')} · credit {hours_text(verdict.pay.credit)}{clock}"
    lines = [
        [span(f"Base {pairing.base} · cost {money(verdict.pay.cost)}", styles.strong), span(figures, styles.muted)]
    ]
    for fault in verdict.faults:
        duty = "" if fault.duty is None else f"duty {fault.duty + 1}: "
        lines += wrapped(f"! {fault.rule}: {duty}{fault.message}", width, styles.bad)
    bill = [
        [
            (f"  {shortened(profile.label(item.key), width // 2)}", styles.text),
            (_quantity(item, profile), styles.muted),
            (money(item.cost), styles.text),
        ]
        for item in verdict.pay.items
        if item.cost or not is_surcharge(item.key)
    ]
    bill.append([("  Total", styles.strong), ("", styles.text), (money(verdict.pay.cost), styles.strong)])
    lines += [[], *_duty_lines(pairing, times, profile, styles, width)]
    lines += [[], [span("Cost", styles.title)], *table(bill, gap=4)]
    return [
        *lines,
        [],
        [span("Limits, the closest first", styles.title)],
        *_limit_lines(pairing, times, profile, styles, width),
    ]
