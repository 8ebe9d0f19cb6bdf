"""The solver's end of the worker."""

import gc
import os
import pickle
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from pkgutil import resolve_name
from queue import SimpleQueue
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from crewtui.interpreter import GC_THRESHOLD
from crewtui.worker.codec import Codec
from crewtui.worker.protocol import Call, Done, Event, Failed, Job, Proved, Solve
from crewtui.worker.spawning import exit_with_children, give_way, set_up_child
from models.domain.errors import InputError
from models.domain.plan import Plan

if TYPE_CHECKING:
    from models.repair import Memory

PATIENCE = 15  # seconds
QUIET = 0.75  # seconds before a proof begins. The app draws the plan in them, and the next edit often comes
_ready = threading.Event()


class Order(NamedTuple):
    ticket: int
    job: Job
    stopped: threading.Event
    taken: threading.Event


class Replies:
    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe, self._codec, self._lock = pipe, Codec(), threading.Lock()

    def send(self, ticket: int, event: Event) -> None:
        with self._lock:  # progress comes from the solver's threads
            self._pipe.write(pickle.dumps((ticket, self._codec.pack(event)), pickle.HIGHEST_PROTOCOL))
            self._pipe.flush()


def serve(mode: str) -> None:
    """`mode` is "warm" to load the search's kernels after the first job, or "cold"."""
    incoming, outgoing = set_up_child()
    replies, warm = Replies(outgoing), mode == "warm"
    give_way()  # so that the app stays responsive while this solves
    orders: SimpleQueue[Order] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, orders), daemon=True).start()
    import_module("models.solve")
    import_module("cpmpy")
    memory, prover = resolve_name("models.repair:Memory")(), ThreadPoolExecutor(1)
    gc.freeze()
    gc.set_threshold(*GC_THRESHOLD)
    _ready.set()
    while True:
        order = orders.get()
        order.taken.set()
        if not orders.empty():
            continue
        replies.send(order.ticket, answer := _answer(partial(_run, order, replies, memory)))
        match order.job, answer:
            case Solve(prove=True) as job, Done(result=Plan(lower_bound=None) as plan):
                # In a thread of its own, so that the next edit need not wait for it to stop.
                prover.submit(_prove, job, plan, order.stopped, partial(replies.send, order.ticket), memory)
        if warm:
            warm = False
            # On a first run this compiles for many seconds, which a small schedule must not wait for.
            threading.Thread(target=_warm_up, daemon=True).start()


def _listen(pipe: IO[bytes], orders: SimpleQueue[Order]) -> None:
    """Each message stops the job before it. A closed pipe means that the app has ended."""
    codec, stopped = Codec(), threading.Event()
    try:
        while True:
            ticket, packed = pickle.load(pipe)
            stopped.set()
            if job := codec.unpack(packed):
                stopped = threading.Event()
                orders.put(order := Order(ticket, job, stopped, threading.Event()))
                threading.Thread(target=_insist, args=(order,), daemon=True).start()
    finally:
        exit_with_children()


def _insist(order: Order) -> None:
    """Exit if the previous job does not stop in time. The app then starts another process and retries."""
    _ready.wait()
    if not order.taken.wait(PATIENCE):
        print("a solve would not stop", file=sys.stderr, flush=True)
        os._exit(1)


def _answer(work: Callable[[], Any]) -> Event:
    try:
        return Done(work())
    except InputError as error:
        return Failed(str(error))
    except MemoryError:
        return Failed("the solver ran out of memory")
    except Exception as error:
        return Failed(f"the solver failed: {type(error).__name__}: {error}")


def _run(order: Order, replies: Replies, memory: "Memory") -> Any:
    from models.solve import solve

    job = order.job
    if isinstance(job, Call):
        return resolve_name(job.function)(*job.arguments, **job.keywords)
    return solve(
        job.schedule,
        job.profile,
        previous=job.previous,
        improve=job.improve,
        restart=job.restart,
        locked=job.locked,
        forbidden=job.forbidden,
        freeze=job.freeze,
        last_number=job.last_number,
        progress=partial(replies.send, order.ticket),
        stop=order.stopped.is_set,
        memory=memory,
    )


def _prove(job: Solve, plan: Plan, stopped: threading.Event, send: Callable[[Event], None], memory: "Memory") -> None:
    from models.solve import prove

    best = None

    def found(bound: float) -> None:
        nonlocal best
        send(Proved(best := bound, is_last=False))

    work = partial(prove, plan, job.schedule, job.profile, found, locked=job.locked, stop=stopped.is_set, memory=memory)
    match Done(plan.prices) if stopped.wait(QUIET) else _answer(work):
        case Done(result=prices):
            send(Proved(best, is_last=True, prices="" if prices == plan.prices else prices))
        case failure:
            send(failure)


def _warm_up() -> None:
    with suppress(Exception):  # the first solve that needs the kernels meets the same error, and reports it
        resolve_name("models.solve:warm_up")()
        gc.freeze()
