"""The installed app in a real pseudo-terminal."""

import os
import re
import select
import struct
import subprocess
import sys
import time
from pathlib import Path

ESCAPES = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\))")
COMMAND = "import sys; from crewtui.cli import main; sys.exit(main())"


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


class Terminal:
    def __init__(self, *arguments, size=(120, 36), cwd=None, env=(), program=COMMAND):
        import fcntl
        import pty
        import termios

        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES", "NO_COLOR")}
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", program, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env={**inherited, "TERM": "xterm-256color", "COLORTERM": "truecolor", **dict(env)},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.output = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    @property
    def text(self):
        return ESCAPES.sub("", self.output.decode(errors="replace"))

    def read(self, seconds):
        """Take in what comes within so many seconds; false if nothing does."""
        try:
            chunk = os.read(self.master, 1 << 16) if select.select([self.master], [], [], seconds)[0] else b""
        except OSError:
            chunk = b""
        self.output += chunk
        return bool(chunk)

    def send(self, keys):
        while self.read(0):
            pass
        self.output, self.started = b"", time.monotonic()
        os.write(self.master, keys.encode())

    def expect(self, wanted, patience=60):
        """Seconds from the start, or from the last keys, until this text is drawn; bytes are sought as they are."""
        while wanted not in (self.output if isinstance(wanted, bytes) else self.text):
            alive = self.read(0.05) or self.process.poll() is None
            assert alive and time.monotonic() < self.started + patience, f"no {wanted!r} in: {self.text[-3000:]}"
        return time.monotonic() - self.started

    def exit_status(self, patience=30):
        while self.process.poll() is None:
            assert time.monotonic() < self.started + patience, self.text[-3000:]
            self.read(0.05)
        return self.process.returncode
