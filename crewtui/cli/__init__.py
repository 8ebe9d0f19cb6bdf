"""The `crewtui` command."""

import gc
import time
from collections.abc import Sequence

from crewtui.interpreter import GC_THRESHOLD
from crewtui.namespace import claim_models


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Without `argv`, it runs as the program and may end the process."""
    # The interpreter's start-up is nearly all processor time, which therefore dates the start of the process.
    started = time.monotonic() - (time.process_time() if argv is None else 0)
    if argv is None:
        gc.set_threshold(*GC_THRESHOLD)
    try:
        claim_models()
        from crewtui.cli.run import run

        return run(argv, started)
    except KeyboardInterrupt:
        return 130
