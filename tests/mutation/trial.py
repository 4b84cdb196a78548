"""Sets the fuzzer and the conformance corpus, each by itself, on one mutant."""
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tests.mutation.builder import PLAIN, ROOT, SANITIZED, Builder
from tests.mutation.mutants import Mutant

SEED = 1
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "symbolize=0:detect_leaks=0"}


@dataclass(frozen=True)
class Stage:
    name: str
    calstep: Path
    builder: Builder
    executions: int
    timeout: float


@dataclass
class Result:
    same_code: bool = False
    killed_by_conformance: str | None = None  # at which stage
    killed_by_fuzz: str | None = None
    cause: str | None = None
    executions_to_kill: int | None = None
    shrunk_executions: int | None = None


def make_stages(build: Path, scratch: Path, executions: int) -> list[Stage]:
    """Some mutants only stray outside their arrays, so a survivor gets a run under sanitizers."""
    return [Stage("plain", build / "calstep", Builder(scratch / "plain", PLAIN), executions, 2),
            Stage("sanitized", build / "sanitized" / "calstep",
                  Builder(scratch / "sanitized", SANITIZED), executions // 100, 5)]


def calstep(stage: Stage, plugin: Path, *arguments: object) -> Any:
    command = [stage.calstep, *arguments, "--json", "--impl", plugin, "--timeout", stage.timeout]
    done = subprocess.run(list(map(str, command)), env=ENVIRONMENT, capture_output=True, text=True)
    if done.returncode not in (0, 1) or not done.stdout:
        raise RuntimeError(f"calstep itself failed on {plugin}:\n{done.stderr}")
    return json.loads(done.stdout)


def attack(stage: Stage, plugin: Path, result: Result, shrinks: bool) -> None:
    """Lets those of the two try that have not yet killed the mutant."""
    if not result.killed_by_conformance:
        check = calstep(stage, plugin, "check", "--fail-fast", ROOT / "corpus" / "conformance")
        result.killed_by_conformance = stage.name if check["failed"] else None
    if not result.killed_by_fuzz:
        fuzz = calstep(stage, plugin, "fuzz", "--seed", SEED, "--executions", stage.executions,
                       "--out", plugin.parent, *([] if shrinks else ["--no-shrink"]))
        if fuzz["finds"]:
            result.killed_by_fuzz = stage.name
            result.cause = fuzz["finds"][0]["cause"]
            result.executions_to_kill = fuzz["executions"]
            result.shrunk_executions = fuzz["finds"][0]["executions"] if shrinks else None


def try_mutant(mutant: Mutant, stages: list[Stage], shrinks: bool) -> Result | None:
    """Returns None if the mutant does not compile."""
    result = Result()
    for stage in stages:
        with tempfile.TemporaryDirectory(dir=stage.builder.folder) as folder:
            plugin = stage.builder.build(mutant, Path(folder))
            if plugin is None:
                return None
            if plugin.same_code and stage is stages[0]:
                return Result(same_code=True)
            attack(stage, plugin.path, result, shrinks)
        if result.killed_by_fuzz and result.killed_by_conformance:
            break
    return result
