"""How long reading takes, and how that grows: `python -m tests.benchmarks.reading`.

Each figure is the median of three runs of `crewtui legs FILE` as a whole process, its printing included.
"""

import os
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter

SIZES = (10_000, 100_000, 400_000)
LEGS_A_DAY = 600
HOURS_AHEAD = {"JFK": -5, "ORD": -6, "DEN": -7, "LAX": -8, "ATL": -5, "DFW": -6, "SEA": -8, "BOS": -5}


def own_form(number, origin, destination, start, length):
    return f"L{number},{origin},{destination},{start:%F %R},{length},N{number % 150}"


def local_export(number, origin, destination, start, length):
    end = start + timedelta(minutes=length, hours=HOURS_AHEAD[destination] - HOURS_AHEAD[origin])
    return f"{number % LEGS_A_DAY};{start:%m/%d/%Y};{origin};{destination};{start:%H%M};{end:%H%M};{length};180"


FORMS = {
    "own form": ("id,from,to,departure,duration,aircraft", own_form),
    "export in local times": ("Flt;Date;Orig;Dest;STD;STA;Block;Seats", local_export),
}


def write(path, header, row, size):
    random, lines = Random(0), [header]
    for number in range(size):
        start = datetime(2026, 1, 1) + timedelta(days=number // LEGS_A_DAY, minutes=random.randrange(330, 1080))
        route = random.sample(list(HOURS_AHEAD), 2)
        lines.append(row(number, *route, start, random.randrange(50, 220)))
    path.write_text("\n".join(lines))


def measure(path):
    """Seconds on the clock and of the processor."""
    started, before = perf_counter(), sum(os.times()[2:4])
    command = [sys.executable, "-m", "crewtui", "legs", path]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return perf_counter() - started, sum(os.times()[2:4]) - before


def main():
    print(f"{'form':24}{'legs':>9}{'seconds':>9}{'CPU s':>8}{'µs a leg':>10}")
    with tempfile.TemporaryDirectory() as folder:
        for name, (header, row) in FORMS.items():
            for size in [int(size) for size in sys.argv[1:]] or SIZES:
                write(path := Path(folder) / "flights.csv", header, row, size)
                seconds, processor = map(median, zip(*(measure(path) for _ in range(3)), strict=True))
                print(f"{name:24}{size:9,}{seconds:9.2f}{processor:8.2f}{seconds / size * 1e6:10.1f}", flush=True)


if __name__ == "__main__":
    main()
