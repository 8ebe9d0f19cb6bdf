import pickle
import time
from queue import SimpleQueue
from random import Random

from crewtui.worker import Call, Died, Done, Failed, Solve, Worker
from crewtui.worker.codec import Codec
from models.domain.progress import Progress
from models.rules import Profile
from models.solve import solve
from tests.models.paper import bundled, dated, leg


def test_only_what_changed_travels():
    legs = [leg(f"L{n}", "ATH", "HER", n, 60) for n in range(2000)]
    chance, sender, receiver, sizes = Random(0), Codec(), Codec(), []
    for step in range(10):
        legs[chance.randrange(len(legs))] = leg(f"N{step}", "HER", "ATH", step, 30)
        del legs[chance.randrange(len(legs))]
        job = Solve(dated(*legs), Profile())
        sizes.append(len(data := pickle.dumps(sender.pack(job))))
        assert receiver.unpack(pickle.loads(data)) == job
    assert max(sizes[1:]) < sizes[0] / 20


def test_a_job_may_print_fail_hang_or_end_the_process_and_the_next_is_answered(tmp_path):
    began = tmp_path / "began"
    worker, heard = Worker(warm=False), SimpleQueue()
    worker.listener = lambda ticket, event: heard.put(event)

    def ask(function, *arguments):
        worker.submit(Call(function, arguments, {}))
        return heard.get(timeout=60)

    try:
        assert ask("os:write", 1, b"noise") == Done(5)
        assert ask("math:sqrt", -1).message.startswith("the solver failed: ValueError")
        assert ask("crewtui.files.profiles:load_profile", "gone.toml") == Failed("gone.toml: no such file")
        assert ask("os:_exit", 3) == Died("exit status 3: noise")
        assert ask("math:sqrt", 9) == Done(3)
        ask("builtins:exec", "import crewtui.worker.child as child; child.PATIENCE = 0.5")
        worker.submit(Call("builtins:exec", ("import time; open(began, 'w'); time.sleep(600)", {"began": began}), {}))
        while not began.exists():
            time.sleep(0.01)
        assert ask("math:sqrt", 9) == Died("exit status 1: a solve would not stop")
    finally:
        worker.close()


def test_a_bound_follows_a_repair_that_has_none():
    turn = ("UP", "HUB", "TOP", 480), ("DOWN", "TOP", "HUB", 600)
    schedule = dated(*(leg(f"{way}{n}", *ends, n * 1440 + at, 60) for n in range(200) for way, *ends, at in turn))
    plan = solve(schedule, profile := bundled("standard", "bases=HUB"), engine="search", workers=1)
    worker, heard = Worker(warm=False), SimpleQueue()
    worker.listener = lambda ticket, event: isinstance(event, Progress) or heard.put(event)
    try:
        worker.submit(Solve(schedule.without(["UP7", "DOWN7"]), profile, plan, prove=True))
        repaired, events = heard.get(timeout=300).result, [heard.get(timeout=60)]
        while not events[-1].is_last:
            events.append(heard.get(timeout=60))
    finally:
        worker.close()
    assert repaired.lower_bound is None and len(events) > 1
    assert repaired.bounded_by(events[-1].bound).gap < 0.01
