"""How many random cases the property tests take. `CREWTUI_ALL_SEEDS=1 pytest` takes four times as many."""

import os
from math import ceil

ALL = bool(os.environ.get("CREWTUI_ALL_SEEDS"))


def seeds(*span):
    every = range(*span)
    return every if ALL else every[: ceil(len(every) / 4)]
