"""Explanations on gerad-7. The target: 3 s at most for each, the import of CPMpy included."""

from collections import Counter
from random import Random
from statistics import median
from time import monotonic

from crewtui.files.flights import read
from crewtui.files.profiles import load_profile
from models.explain import explain
from tests.conftest import SHARED

BLOCKED = "LEG_02_234"  # the one leg that the published plan leaves
SAMPLE = 20


def measure(name, legs, schedule, profile):
    seconds, answers = [], Counter()
    for leg in legs:
        started = monotonic()
        explanation = explain(leg, schedule, profile)
        seconds.append(monotonic() - started)
        answers[
            f"{explanation.cause}{', not proved' * (not explanation.proved)}{', a change' * bool(explanation.changes)}"
        ] += 1
    print(f"{name}: median {median(seconds):.2f} s, slowest {max(seconds):.2f} s; {dict(answers)}")


if __name__ == "__main__":
    schedule = read([str(SHARED / "schedules" / "gerad-7.csv")]).schedule
    gerad = load_profile(str(SHARED / "profiles" / "gerad.toml"))
    sample = Random(0).sample(sorted(schedule.by_id), SAMPLE)
    measure(BLOCKED, [BLOCKED], schedule, gerad)
    measure("random legs", sample, schedule, gerad)
    measure("under far117", sample, schedule, load_profile("far117").with_value("bases", gerad["bases"]))
    for key, value in (("duty.max_flying", "2:00"), ("pairing.max_duties", "1"), ("pairing.max_away", "8:00")):
        measure(f"with {key}={value}", sample, schedule, gerad.with_text(key, value))
