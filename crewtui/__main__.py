"""`python -m crewtui`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the working folder first on the path, where any file could stand in for a module that we import.
    if sys.path and Path(sys.path[0]) == Path.cwd() != Path(__file__).resolve().parents[1]:
        del sys.path[0]

    from crewtui.cli import main

    sys.exit(main())
