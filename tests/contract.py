"""A small week under a contract that has one of everything. Its names would run as markup or as a formula."""

from crewtui.files.flights import read
from crewtui.files.profiles import load_profile

FLIGHTS = """id,from,to,departure,duration,fleet,seats
A1,ATH,HER,2026-03-02 07:00,60,320,180
A2,HER,ATH,2026-03-02 10:00,60,320,180
B1,ATH,CFU,2026-03-03 07:00,60,320,90
X1,ATH,LHR,2026-03-03 09:00,230,777,300
Z1,ATH,RHO,2026-03-20 07:00,60,320,
"""
RIDES = "id,from,to,departure,duration,fare\nBUS,CFU,ATH,2026-03-03 09:00,200,45\n"
SIT = "=1+[b]<i>sit"
UNION = f"""
based_on = "standard"
[define.leg]
big = "seats > 100"
[[penalty]]
name = "{SIT}"
on = "connection"
when = "before.big"
cost = "length - 1:30"
[[rule]]
name = "Short hops"
on = "leg"
require = "block <= 4:00"
"""
PROFILE = """
based_on = "union.toml"
bases = ["ATH"]
crewed = "fleet == '320'"
[plan]
dates = "..2026-03-10"
[airports.CFU]
min_connection = "0:40"
[[rule]]
name = "Never to London"
on = "duty"
require = "destination != 'LHR'"
[[quota]]
name = "Trips"
measure = "pairings"
at_most = 1
cost = 70
"""
ARGUMENTS = "flights.csv --rides bus.csv --profile airline.toml"
COVERED = "3 of 3 legs covered (besides 2 ride-only and 1 outside the dates)"


def write_contract(folder):
    for name, text in {"flights.csv": FLIGHTS, "bus.csv": RIDES, "union.toml": UNION, "airline.toml": PROFILE}.items():
        (folder / name).write_text(text)


def contract(folder):
    """The schedule and the profile. The files are gone again, as stored work must not need them."""
    write_contract(folder)
    found = read(folder / "flights.csv", rides=folder / "bus.csv").schedule, load_profile(folder / "airline.toml")
    for file in ("union.toml", "airline.toml"):
        (folder / file).unlink()
    return found
