"""The Windows calls that a solver's process needs and the standard library lacks. A failed call is ignored."""

import ctypes
from ctypes import c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from importlib import import_module
from typing import Any

STANDARD_HANDLES = {0: -10, 1: -11}  # by file descriptor: STD_INPUT_HANDLE and STD_OUTPUT_HANDLE
THIS_PROCESS = -1
EXTENDED_LIMIT_INFORMATION = 9
KILL_ON_JOB_CLOSE = 0x2000


class BasicLimits(ctypes.Structure):
    """JOBOBJECT_BASIC_LIMIT_INFORMATION."""

    _fields_ = (
        ("time_limits", c_int64 * 2),
        ("flags", c_uint32),
        ("working_set_sizes", c_size_t * 2),
        ("active_processes", c_uint32),
        ("affinity", c_size_t),
        ("classes", c_uint32 * 2),
    )


class ExtendedLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION."""

    _fields_ = (("basic", BasicLimits), ("io_counters", c_uint64 * 6), ("memory_sizes", c_size_t * 4))


def _kernel() -> Any:
    return import_module("ctypes").WinDLL("kernel32")


def update_standard_handles() -> None:
    """Make the system's standard handles follow the file descriptors, because a library may ask for either."""
    for descriptor, name in STANDARD_HANDLES.items():
        _kernel().SetStdHandle(name, c_void_p(import_module("msvcrt").get_osfhandle(descriptor)))


def end_children_with_this_process() -> None:
    """Join a job whose only handle is ours. However this process ends, Windows closes it and ends all in the job."""
    kernel = _kernel()
    kernel.CreateJobObjectW.restype = c_void_p
    if job := c_void_p(kernel.CreateJobObjectW(None, None)):
        limits = ExtendedLimits(BasicLimits(flags=KILL_ON_JOB_CLOSE))
        kernel.SetInformationJobObject(job, EXTENDED_LIMIT_INFORMATION, ctypes.pointer(limits), ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, c_void_p(THIS_PROCESS))
