"""What the tests of plug-ins and commands share: a faulty implementation, and ways to watch it."""
import json
import os
import shlex
import sys
import time
from pathlib import Path

from conftest import CALSTEP, ROOT, run

SERVE = f"{shlex.quote(str(CALSTEP))} serve"
PARTIAL = shlex.join([sys.executable, str(ROOT / "docs/examples/partial.py")])

# A call and a return, then on line 8 the return that ends in stack-empty, then a call.
CASE = """\
subprocess user memory 4000 slots 3 entry 30
operation leave does return
operation again calls user datum
grant user 0 leave again
store 20 cej(21, 0) direct(0) cej(23, 0) direct(1) 99
execute 22
execute 20
execute 20
execute 22
"""


def build_unruly(folder):
    """Builds subjects/unruly.c, whose comment explains FAULT, and returns the plug-in's path."""
    built = run("cc", "-std=c11", "-D_XOPEN_SOURCE=700", "-I.", "-shared", "-fPIC", "-o",
                folder / "unruly.so", "tests/e2e/subjects/unruly.c", *ROOT.glob("machine/*.c"))
    assert built.returncode == 0, built.stderr
    return folder / "unruly.so"


def with_fault(fault):
    return {**os.environ, "FAULT": fault}


def check_one(calstep, implementation, *options, fault="", case=CASE):
    """Checks one scenario, and returns its entry in the JSON."""
    done = calstep("check", "--json", "--impl", implementation, *options, "-", input=case,
                   env=with_fault(fault))
    assert done.stdout, done.stderr
    [result] = json.loads(done.stdout)["cases"]
    assert done.returncode == (1 if result["result"] == "failed" else 0)
    return result


def processes_in(folder):
    """The live processes whose working folder this is. All that calstep starts inherit its own."""
    found = []
    for link in Path("/proc").glob("[0-9]*"):
        try:
            if os.readlink(link / "cwd") == str(folder.resolve()):
                found.append(int(link.name))
        except OSError:
            pass  # it has ended, or is someone else's
    return found


def soon(condition):
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True
