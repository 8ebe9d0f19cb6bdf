"""What-if sweeps: solve a schedule under each combination of some rules' values, and compare the plans."""

from crewtui.sweep.comparison import HEADERS, MEASURES, charge_lines, legend, plot, table
from crewtui.sweep.exports import export_sweep
from crewtui.sweep.runner import run_sweep
from crewtui.sweep.scenarios import Axis, Result, Scenario, Sweep, parse_axis

__all__ = [
    "HEADERS",
    "MEASURES",
    "Axis",
    "Result",
    "Scenario",
    "Sweep",
    "charge_lines",
    "export_sweep",
    "legend",
    "parse_axis",
    "plot",
    "run_sweep",
    "table",
]
