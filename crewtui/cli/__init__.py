"""The `crewtui` command."""

import time
from collections.abc import Sequence

from crewtui.namespace import claim_models


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Without `argv`, it runs as the program and may end the process."""
    # The interpreter's start-up is nearly all processor time, which therefore dates the start of the process.
    started = time.monotonic() - (time.process_time() if argv is None else 0)
    try:
        claim_models()
        from crewtui.cli.run import run

        return run(argv, started)
    except KeyboardInterrupt:
        return 130
