"""Five values of pairing.min_rest on gerad-1. The target: each within a proved 1%, all in 60 s on two cores."""

from time import monotonic

from crewtui.files.flights import read
from crewtui.files.profiles import load_profile
from crewtui.sweep import Sweep, parse_axis, run_sweep
from crewtui.sweep.comparison import text
from models.solve import warm_up
from tests.conftest import SHARED

if __name__ == "__main__":
    warm_up()  # the kernels are compiled once for each installation
    started = monotonic()
    schedule = read([str(SHARED / "schedules" / "gerad-1.csv")]).schedule
    profile = load_profile(str(SHARED / "profiles" / "gerad.toml"))
    axis = parse_axis("pairing.min_rest=9:00,9:30,10:00,11:00,12:00")
    results = run_sweep(Sweep(schedule, profile, [axis]), fresh=True)
    print(text(results))
    print(f"{monotonic() - started:.1f} s; the widest gap is {max(result.plan.gap for result in results):.2%}")
