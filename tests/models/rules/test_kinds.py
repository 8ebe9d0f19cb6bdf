from datetime import time

import pytest

from models.rules import settings
from models.rules.flight_duty import LIMITS_BY_REPORT
from models.rules.kinds import AIRPORTS, DURATION, FLAG, LEGS, MONEY, SHARE, TIME_OF_DAY


@pytest.mark.parametrize(
    ("kind", "raw", "value"),
    [
        (DURATION, "8:30", 510),
        (DURATION, 170, 170),
        (DURATION, "96:00", 5760),
        (DURATION, time(8, 30), 510),
        (TIME_OF_DAY, "24:00", 1440),
        (LEGS, "4", 4),
        (SHARE, 0.25, 0.25),
        (FLAG, "Yes", True),
        (FLAG, False, False),
        (AIRPORTS, ["ath", "ATH", "skg"], ("ATH", "SKG")),
        (AIRPORTS, "ath", ("ATH",)),
        (LIMITS_BY_REPORT, {"17:00": "11:00", "06:00": ["13:00", 750]}, ((360, (780, 750)), (1020, (660,)))),
    ],
)
def test_reads(kind, raw, value):
    assert kind.read(raw) == value


@pytest.mark.parametrize(
    ("kind", "raw"),
    [
        *[(DURATION, raw) for raw in ("8:60", "-5", 8.5, "", True, "9999:00", [1])],
        (TIME_OF_DAY, "24:01"),
        *[(LEGS, raw) for raw in (-1, 2.5, True, 10**12)],
        *[(MONEY, raw) for raw in ("nan", "inf", -1, "lots", True)],
        (FLAG, "maybe"),
        (AIRPORTS, [""]),
        (LIMITS_BY_REPORT, {"06:00": []}),
        (LIMITS_BY_REPORT, {"6:00": 1, "06:00": 2}),
        (LIMITS_BY_REPORT, "13:00"),
    ],
)
def test_refuses(kind, raw):
    with pytest.raises(ValueError, match=r"such as|value|twice"):
        kind.read(raw)


@pytest.mark.parametrize("entry", settings(), ids=lambda entry: entry.key)
def test_each_example_survives_typing_and_saving(entry):
    value = entry.kind.parse(entry.kind.example)
    assert entry.kind.parse(entry.kind.show(value)) == value == entry.kind.read(entry.kind.write(value))


@pytest.mark.parametrize("text", ["ath skg", "ATH,SKG", "ATH+SKG", '["ATH", "SKG"]'])
def test_airports_may_be_typed_in_several_ways(text):
    assert AIRPORTS.parse(text) == ("ATH", "SKG")
