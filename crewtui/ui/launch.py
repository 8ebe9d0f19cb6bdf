"""From the command line to the screen."""

import gc
import os
import signal
import sys

from crewtui.files.flights import ReadOptions, UnreadableTable
from crewtui.interpreter import GC_THRESHOLD
from crewtui.ui.state.documents import Documents
from crewtui.ui.state.session import Session
from crewtui.worker import Worker


def run_app(
    files: list[str], *, rides: list[str], profile: str | None, settings: list[tuple[str, str]], options: ReadOptions
) -> int:
    """Bad files raise InputError before the screen opens, but bad rows can first be mended or skipped."""
    worker = Worker()
    worker.start()  # started first, so that its imports run in parallel with the app's
    try:
        gc.disable()  # nearly all that start-up makes is kept, so collecting it only delays the first paint
        documents = Documents(options)
        try:
            workspace = documents.start(files, profile, settings, rides)
        except UnreadableTable as error:
            if not error.has_good_rows:
                raise
            from crewtui.ui.commands.import_app import options_that_read

            gc.enable()
            documents.options = options_that_read(files, rides, options, error)
            workspace = documents.start(files, profile, settings, rides)
            documents.options = options  # what the user chose there is for those files alone
        session = Session(workspace, worker)
        from crewtui.ui.app import CrewApp

        app = CrewApp(session, documents)
        tune_interpreter()

        def hang_up(number: int, frame: object) -> None:
            app.recovery.flush()
            os._exit(128 + number)  # there is no terminal left to restore

        signal.signal(signal.SIGTERM, lambda number, frame: app.call_later(app.exit, return_code=128 + number))
        if sys.platform != "win32":
            signal.signal(signal.SIGHUP, hang_up)
        app.run()
        if app.return_code and app.recovery.file.exists():
            print("crewtui: the unsaved work is kept, and the next start offers it back", file=sys.stderr)
        return app.return_code or 0
    finally:
        gc.enable()
        worker.close()


def tune_interpreter() -> None:
    """Keep pauses short: the collector skips what is loaded by now, and a background thread soon yields to the keys."""
    gc.freeze()
    gc.set_threshold(*GC_THRESHOLD)
    gc.enable()
    sys.setswitchinterval(0.001)
