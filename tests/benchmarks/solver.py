"""The solver's benchmark: engine search, engine cp, growth, cores, and other rules. It prints Markdown tables.

python -m tests.benchmarks.solver [PART or SCHEDULE …] [--seeds N]
"""

import argparse
from math import inf
from statistics import median

from models.solve import warm_up
from tests.benchmarks.cases import CASES, Case, load, measure

GERAD_BASES = "BASE1 BASE2 BASE3"
GROWTH_GAP = 0.01


def table(*headers):
    print("", "| " + " | ".join(headers) + " |", "|" + "---|" * len(headers), sep="\n")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def middle(values, form, otherwise="none"):
    value = median(inf if value is None else value for value in values)
    return otherwise if value == inf else form.format(value)


def of_plans(runs, figure, form):
    return middle([run.plan and figure(run.plan) for run in runs], form)


def results(case, runs):
    def first_plan(run):
        seconds, objective, *_ = run.history[0]
        return seconds, (objective - run.plan["objective"]) / run.plan["cost"]

    known = case.best_known or case.published
    firsts = [first_plan(run) if run.plan else (None, None) for run in runs]
    return (
        of_plans(runs, lambda plan: plan["objective"], "{:,.2f}"),
        of_plans(runs, lambda plan: len(plan["uncovered"]), "{:.0f}"),
        of_plans(runs, lambda plan: plan["objective"] / known - 1, "{:+.2%}") if known else "",
        of_plans(runs, lambda plan: plan["gap"], "{:.2%}"),
        middle([seconds for seconds, _ in firsts], "{:.1f} s") + middle([over for _, over in firsts], ", {:+.1%}", ""),
        middle([run.seconds for run in runs], "{:.1f} s"),
        middle([run.mebibytes for run in runs], "{:,.0f} MiB"),
        ", ".join(sorted({run.audit for run in runs})),
    )


RESULTS = "Objective", "Uncovered", "Against known", "Proved gap", "First plan", "Time", "Memory", "Audit"


def search(seeds, names=tuple(CASES)):
    table("Case", "Limit", *RESULTS)
    for name in names:
        runs = [measure(CASES[name], "search", seed) for seed in seeds]
        row(name, f"{CASES[name].time_limit} s", *results(CASES[name], runs))
        if name == "737":
            for seconds, objective, gap, uncovered in runs[0].history[:8]:
                print(f"    {seconds:.0f} s: {objective:,.0f}, {uncovered:,} uncovered, gap {gap and f'{gap:.2%}'}")


def cores(seeds):
    table("Case", "Workers", f"Time to a proved {GROWTH_GAP:.0%}")
    for name in ("gerad-7", "southwest-day"):
        for workers in (1, 2):
            runs = [
                measure(CASES[name]._replace(time_limit=300), "search", seed, GROWTH_GAP, workers) for seed in seeds
            ]
            row(name, workers, middle([run.first(is_near) for run in runs], "{:.1f} s"))


def is_near(_, gap):
    return gap is not None and gap <= GROWTH_GAP


def cp(seeds):
    """Engine cp on more and more days, until it proves nothing."""
    table("Days of gerad-1", "Legs", "Engine cp", "Its time", "Engine search", "Its time")
    for days in range(1, 32):
        case = Case("gerad-1", "gerad", 20, days=days)
        runs = [measure(case, engine, seeds[0]) for engine in ("cp", "search")]
        cells = [(f"{run.plan['objective']:,.2f}, {run.plan['status']}", f"{run.seconds:.1f} s") for run in runs]
        row(days, len(load(case)[0]), *cells[0], *cells[1])
        if runs[0].plan["status"] != "optimal":
            return


def growth(seeds):
    table("Days of gerad-7", "Legs", f"Time to a proved {GROWTH_GAP:.0%}", "Memory", "Audit")
    for days in (4, 8, 16, 31):
        case = Case("gerad-7", "gerad", 300, days=days)
        runs = [measure(case, "search", seed, GROWTH_GAP) for seed in seeds]
        times = [run.first(is_near) for run in runs]
        row(days, f"{len(load(case)[0]):,}", middle(times, "{:.1f} s"), *results(case, runs)[-2:])


def scaled(factor):
    rates = {"per_credit_hour": 60, "per_deadhead": 100, "per_uncovered_leg": 10_000}
    return " ".join(f"cost.{key}={rate * factor:g}" for key, rate in rates.items())


def rules(seeds):
    table("Schedule", "Rules", *RESULTS)
    for name, label, settings in (
        ("gerad-2", "all costs × 100", scaled(100)),
        ("gerad-2", "all costs × 0.01", scaled(0.01)),
        ("gerad-3", None, "cost.duty_rig=0.6 cost.trip_rig=0.3 cost.per_layover=80"),
        ("gerad-3", None, "pairing.max_duties=5 pairing.max_away=120:00 pairing.min_rest=9:00"),
        ("gerad-3", None, "duty.max_legs=4 duty.max_flying=7:00 duty.max_deadheads=1"),
        ("gerad-1", None, "pairing.min_rest=12:00"),
        ("gerad-1", None, "plan.max_credit.BASE1=270:00"),
    ):
        case = Case(name, "gerad", 15, bases=GERAD_BASES, settings=as_pairs(settings))
        row(name, label or f"`{settings}`", *results(case, [measure(case, "search", seeds[0])]))
    regulations(seeds)


def as_pairs(settings):
    return tuple(tuple(setting.split("=")) for setting in settings.split())


def regulations(seeds):
    """The audit knows no split duty, and no longitudes for these airports, which are all on one clock."""
    for profile in ("far117", "easa"):
        settings = as_pairs("duty.split_duty=none pairing.acclimatisation=none")
        case = Case("gerad-2", profile, 15, bases=GERAD_BASES, settings=settings)
        row(case.schedule, profile, *results(case, [measure(case, "search", seeds[0])]))


PARTS = {part.__name__: part for part in (search, cp, growth, cores, rules)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", nargs="*", help=f"any of {', '.join([*PARTS, *CASES])}; by default every part")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    warm_up()  # the kernels are compiled once for each installation
    if schedules := [name for name in arguments.what if name in CASES]:
        search(range(arguments.seeds), schedules)
    for part in [name for name in arguments.what or PARTS if name not in CASES]:
        PARTS[part](range(arguments.seeds))
