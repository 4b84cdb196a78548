"""What the end-to-end tests share."""
import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CALSTEP = ROOT / "build" / "calstep"

# A background job starts with Ctrl-C ignored, and calstep honours that. A handler is not inherited,
# so the commands under test get the default however the tests were started.
signal.signal(signal.SIGINT, signal.default_int_handler)


def run(*command, **options):
    """Runs a command, by default from the top of the checkout, and returns the ended process."""
    options.setdefault("cwd", ROOT)
    options.setdefault("timeout", 600)
    # An inner make must not take the outer one's jobserver or variables.
    options.setdefault("env", {k: v for k, v in os.environ.items()
                               if k not in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL")})
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", **options)


@pytest.fixture
def calstep(tmp_path):
    """Runs build/calstep in the test's own folder."""
    return lambda *arguments, **options: run(CALSTEP, *arguments, **{"cwd": tmp_path, **options})
