"""Runs a sweep's scenarios, each from the best plan that its neighbours have so far."""

import pickle
from collections.abc import Callable
from contextlib import closing
from time import sleep

from crewtui.sweep.pools import ClusterPool, LocalPool, Pending
from crewtui.sweep.scenarios import Result, Sweep
from crewtui.sweep.sharing import cheapest_legal, improved
from crewtui.sweep.store import Store
from crewtui.workspace.bill import Bill
from models.domain.errors import InputError
from models.domain.plan import Plan
from models.evaluate.bases import bases_for

POLL_SECONDS = 0.05
Reporter = Callable[[list[Result]], None]


def run_sweep(
    sweep: Sweep,
    *,
    jobs: int | None = None,
    cluster: str | None = None,
    fresh: bool = False,
    report: Reporter | None = None,
    stop: Callable[[], bool] | None = None,
) -> list[Result]:
    """A result for each of the sweep's scenarios; `report` gets them all whenever one changes.

    Plans that an earlier run saved are taken as they are, unless `fresh`. Once `stop()` is true, the unfinished
    scenarios are left waiting.
    """
    run = SweepRun(sweep, report or (lambda results: None))
    if not fresh:
        run.resume()
    run.report(list(run.results))
    if run.waiting():
        with closing(LocalPool(jobs) if cluster is None else ClusterPool(cluster, jobs)) as pool:
            run.solve_on(pool, stop or (lambda: False))
    return run.results


class SweepRun:
    def __init__(self, sweep: Sweep, report: Reporter) -> None:
        self.sweep, self.report, self.store = sweep, report, Store(sweep)
        self.results = [Result(scenario) for scenario in sweep.scenarios]
        self.store.forget_old()

    def resume(self) -> None:
        for number, scenario in enumerate(self.sweep.scenarios):
            if plan := self.store.load(scenario):
                self.results[number] = Result(scenario, "done", plan, resumed=True, bill=self._bill(number, plan))
                self._share(number)

    def waiting(self) -> list[int]:
        """In starting order: first the present rules, as the baseline, then from strictest to loosest."""
        scenarios = self.sweep.scenarios
        numbers = [number for number, result in enumerate(self.results) if result.state == "waiting"]
        return sorted(numbers, key=lambda n: (scenarios[n].present, self.sweep.strictness(scenarios[n])), reverse=True)

    def solve_on(self, pool: LocalPool | ClusterPool, stop: Callable[[], bool]) -> None:
        waiting = self.waiting()
        running: dict[int, Pending] = {}
        while (waiting or running) and not stop():
            while waiting and len(running) < pool.slots():
                threads = pool.threads_each(len(waiting) + len(running))
                number = waiting.pop(0)
                task = self._task(number, threads)
                try:
                    running[number] = pool.submit(task)
                    self._set(number, Result(self.sweep.scenarios[number], "running"))
                except Exception as error:
                    self._finish(number, f"it could not be started: {error}")
            if not (finished := [number for number, pending in running.items() if pending.done()]):
                sleep(POLL_SECONDS)
            for number in finished:
                self._finish(number, _answer(running.pop(number)))
        for number in running:
            self._set(number, Result(self.sweep.scenarios[number]))

    def _task(self, number: int, threads: int) -> bytes:
        sweep, profile = self.sweep, self.sweep.scenarios[number].profile
        plans = self._neighbours(number).values()
        start = cheapest_legal(plans, sweep.schedule, profile, bases_for(sweep.schedule, profile))
        return pickle.dumps(
            {
                **{name: getattr(sweep, name) for name in ("schedule", "engine", "time_limit", "seed")},
                "profile": profile,
                "locked": tuple(sweep.locked),
                "forbidden": tuple(sweep.forbidden),
                "previous": start and start.pairings,
                "workers": threads,
                "improve": start is not None,
            }
        )

    def _neighbours(self, number: int) -> dict[int, Plan]:
        scenario = self.sweep.scenarios[number]
        return {
            other: result.plan
            for other, result in enumerate(self.results)
            if result.plan and other != number and scenario.is_neighbour(result.scenario)
        }

    def _finish(self, number: int, answer: Plan | str) -> None:
        scenario = self.sweep.scenarios[number]
        if isinstance(answer, str):
            self._set(number, Result(scenario, "failed", error=answer))
        else:
            self._keep(number, answer)
            self._share(number)
            self.report(list(self.results))

    def _share(self, number: int) -> None:
        """Offer plans to neighbours until none gains. A looser rule thus never shows a higher objective."""
        offers = [(other, number) for other in self._neighbours(number)]
        offers += [(number, other) for other in self._neighbours(number)]
        while offers:
            giver, taker = offers.pop(0)
            offered, own = self.results[giver].plan, self.results[taker].plan
            assert offered and own
            if better := improved(own, [offered], self.sweep.schedule, self.sweep.scenarios[taker].profile):
                self._keep(taker, better)
                offers += [(taker, other) for other in self._neighbours(taker) if other != giver]

    def _bill(self, number: int, plan: Plan) -> Bill:
        return Bill.of(plan.pairings, self.sweep.schedule, self.sweep.scenarios[number].profile)

    def _keep(self, number: int, plan: Plan) -> None:
        result = self.results[number]._replace(state="done", plan=plan, error="", bill=self._bill(number, plan))
        self.results[number] = result
        try:
            self.store.save(result.scenario, plan)
        except InputError as error:
            self.results[number] = result._replace(error=f"not saved for resuming: {error}")

    def _set(self, number: int, result: Result) -> None:
        self.results[number] = result
        self.report(list(self.results))


def _answer(pending: Pending) -> Plan | str:
    try:
        answer: Plan | str = pickle.loads(pending.result())
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return answer
