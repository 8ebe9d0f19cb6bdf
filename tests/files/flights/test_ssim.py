from datetime import date

import pytest

from crewtui.files import size_limits
from crewtui.files.flights import read
from models.domain.schedule import Clock
from tests.files.showing import ids, shown

HEADER = "1AIRLINE STANDARD SCHEDULE DATA SET"
PERIODS = ("02MAR2608MAR26", "02MAR2600XXX00")


def record(number=41, leg=1, period="02MAR2608MAR26", days="1      ", rate=" ", start="ATH0700+0200", **more):
    end = more.get("end", "LHR0900+0000")
    text = f"3 XA {number:4}01{leg:02}J{period}{days}{rate}"
    text += f"{start[:3]}0001{start[3:]}  {end[:7]}0002{end[7:]}  {more.get('fleet', '320')}"
    return text.ljust(148) + more.get("share", "")


def ssim(*records, mode="L"):
    return "\n".join([HEADER, "0" * 200, f"2{mode}XA          02MAR2622MAR26", "", *records, "5 XA"]) + "\n"


def test_the_aircrafts_times_in_each_carriers_mode(reading):
    imported = reading(ssim(record()) + ssim(record(42), mode="U"))
    assert shown(imported) == ["ATH LHR 2026-03-02 05:00 240", "ATH LHR 2026-03-02 07:00 120"]
    assert imported.schedule.clocks == {"ATH": Clock(120), "LHR": Clock(0)}
    assert (imported.schedule.legs[0].flight, imported.schedule.legs[0].fleet) == ("XA41", "320")
    assert not imported.own_form


def test_periods_days_and_fortnights(reading):
    fortnightly = ssim(record(period="03MAR2600XXX00", days="  3   7", rate="2"))
    assert ids(reading(fortnightly)) == ["XA41-20260304", "XA41-20260308", "XA41-20260318", "XA41-20260322"]
    assert ids(reading(fortnightly, dates=(date(2026, 3, 10), date(2026, 3, 19)))) == ["XA41-20260318"]


def test_midnight_and_overnight(reading):
    imported = reading(ssim(record(start="ATH2400+0200", end="LHR0200+0000"), record(42, start="ATH2330+0200")))
    assert shown(imported) == ["ATH LHR 2026-03-02 21:30 690", "ATH LHR 2026-03-02 22:00 240"]


@pytest.mark.parametrize("own_days", [{}, {"period": "03MAR2609MAR26", "days": " 2     "}])
def test_a_later_leg_leaves_after_the_first_has_landed(reading, own_days):
    first = record(start="ATH2100+0200", end="LHR2300+0000")
    second = record(leg=2, start="LHR0030+0000", end="DUB0130+0000", **own_days)
    assert shown(reading(ssim(first, second)))[1] == "LHR DUB 2026-03-03 00:30 60"


def test_repeats_codeshares_and_buses_are_left_out(reading):
    imported = reading(
        ssim(record(), record(), record(42, share="L"), record(43, fleet="BUS"), record(44, fleet="AT7"))
    )
    assert ids(imported) == ["XA41-20260302", "XA44-20260302"]
    for fact in ("merged 1 leg", "another carrier", "surface"):
        assert fact in " ".join(imported.notes)
    assert ids(reading(ssim(record(), record(44, fleet="AT7")), fleets=("AT7",))) == ["XA44-20260302"]


def test_a_file_without_line_ends(reading):
    assert ids(reading("".join(line.ljust(200) for line in ssim(record()).splitlines()))) == ["XA41-20260302"]


def test_bad_records_are_listed(refusal, reading):
    message = refusal(ssim(record(start="ATH2560+0200"), record(period="31FEB2608MAR26"), record()[:60]))
    for cause in ("line 5: the departure '2560'", "line 6: the first day '31FEB26'", "line 7: the leg record is cut"):
        assert cause in message
    assert "cut short" in reading(ssim(record()).removesuffix("5 XA\n")).warnings[0]


def test_too_many_legs_are_refused_before_they_are_made(refusal, reading):
    lifetime = ssim(*(record(number, period="01JAN0031DEC69", days="1234567") for number in range(200)))
    assert f"more than the limit of {size_limits.LEGS:,}" in refusal(lifetime)
    assert len(reading(lifetime, dates=(date(2026, 3, 2), date(2026, 3, 3))).schedule) == 400


def marked(text, **marks):
    """With these texts from the positions that the standard gives."""
    for name, mark in marks.items():
        start = {"service": 14, "pilots": 132, "onward": 138, "share": 149}[name] - 1
        text = text.ljust(start)[:start] + mark + text[start + len(mark) :]
    return text


def test_only_the_carriers_own_flying_needs_a_crew(file):
    others = [{"share": mark} for mark in "LZSX"] + [{"service": mark} for mark in "UV"]
    records = [marked(record(50 + number), **marks) for number, marks in enumerate(others)]
    records += [record(60), f"4{record(60)[1:14]:27}AB050ATHLHRXB  123", marked(record(), share="S", pilots="XA ")]
    path = file(ssim(*records))
    assert ids(read(path)) == ["XA41-20260302"]
    assert [leg.flight for leg in read(path, rides=path).schedule.legs if not leg.ride_only] == ["XA41"]
    assert len(read(path, rides=path).schedule) == 8


def test_open_periods_lose_no_flight(reading):
    assert len(reading(ssim(record(period="00XXX0000XXX00", days="1234567"))).schedule) == 21
    first = record(period="22MAR2600XXX00", days="1234567", start="ATH2200+0200", end="LHR2355+0000")
    second = record(leg=2, period="23MAR2600XXX00", days="1234567", start="LHR0100+0000", end="DUB0210+0000")
    assert shown(reading(ssim(first, second)))[1:] == ["LHR DUB 2026-03-23 01:00 70"]


def test_an_unreadable_validity_matters_only_to_open_periods(reading, refusal):
    shifted = [ssim(record(period=period)).replace("  02MAR2622", "  S26 02MAR2622") for period in PERIODS]
    assert "validity" in reading(shifted[0]).warnings[0]
    assert "its period is open" in refusal(shifted[1])


def test_onward_flights_link_an_aircrafts_legs(reading):
    back = {"start": "LHR1000+0000", "end": "ATH1530+0200"}
    legs = reading(ssim(marked(record(), onward="XA   42"), record(42, **back), record(44, **back))).schedule.legs
    assert [leg.aircraft for leg in legs] == ["XA41-20260302", "XA41-20260302", ""]
