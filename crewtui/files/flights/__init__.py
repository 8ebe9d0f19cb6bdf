"""Schedules in and out."""

from crewtui.files.flights.legs.joining import append
from crewtui.files.flights.options import COLUMNS, Imported, ReadOptions, UnreadableTable, parse_dates
from crewtui.files.flights.reading import read
from crewtui.files.flights.samples import is_sample, sample_names, source_path
from crewtui.files.flights.writing import flights_csv, write_flights

__all__ = [
    "COLUMNS",
    "Imported",
    "ReadOptions",
    "UnreadableTable",
    "append",
    "flights_csv",
    "is_sample",
    "parse_dates",
    "read",
    "sample_names",
    "source_path",
    "write_flights",
]
