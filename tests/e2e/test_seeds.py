"""corpus/seeds, `make coverage`, `make seeds`, and the fuzz target of the scenario reader."""
import hashlib
import re
import shutil

import pytest
from conftest import ROOT, run
from engines import ENGINES, SEEDS, build


@pytest.fixture(scope="module", autouse=True)
def programs():
    build("engines", "build/engines/lockstep-branches", "build/engines/reader-libfuzzer")


def test_the_seeds_are_small_and_pass_under_the_sanitizers():
    seeds = list(SEEDS.iterdir())
    assert 0 < sum(seed.stat().st_size for seed in seeds) < 1_000_000
    replayed = run(ENGINES / "lockstep-libfuzzer", *seeds)
    assert replayed.returncode == 0, replayed.stderr
    assert replayed.stderr.count("Executed ") == len(seeds)


def test_the_seeds_take_every_reachable_branch():
    ended = run("make", "-s", "coverage")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert "Every reachable branch is taken." in ended.stdout
    assert re.search(r"(?m)^model/", ended.stdout) and re.search(r"(?m)^machine/", ended.stdout)


def test_coverage_fails_with_too_few_seeds(tmp_path):
    shutil.copy(min(SEEDS.iterdir()), tmp_path)
    ended = run("make", "-s", "coverage", f"SEEDS={tmp_path}")
    assert ended.returncode != 0 and "    missed: ['machine/" in ended.stdout


def test_coverage_fails_on_a_reason_for_a_branch_that_is_not_missed(tmp_path):
    listed = tmp_path / "unreachable.toml"
    listed.write_text((ROOT / "fuzz/engines/unreachable.toml").read_text() + "\n[[unreachable]]\n"
                      "reason = 'None.'\nbranches = [['model/gone.h', 'if (x) {', 'x', 'true']]\n")
    ended = run("python3", "-B", "-m", "fuzz.engines.seeds", "coverage", f"--programs={ENGINES}",
                f"--seeds={SEEDS}", f"--unreachable={listed}")
    assert ended.returncode == 1 and "no longer in the source: ['model/gone.h'" in ended.stdout


def test_remaking_keeps_the_coverage_and_drops_what_adds_nothing(tmp_path):
    seeds = shutil.copytree(SEEDS, tmp_path / "seeds")
    for length in range(1, 41):
        (seeds / hashlib.sha1(bytes(length)).hexdigest()).write_bytes(bytes(length))
    (seeds / "notes.txt").write_text("not named as a seed is")
    before = len(list(seeds.iterdir()))
    ended = run("make", "-s", "seeds", "TIME=1", f"SEEDS={seeds}")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert "Every reachable branch is taken." in ended.stdout
    assert len(list(seeds.iterdir())) < before - 20 and (seeds / "notes.txt").exists()


def test_the_reader_is_fuzzed_from_the_conformance_cases():
    ended = run("make", "-s", "fuzz-reader", "TIME=1", "TIMEOUT=60")
    assert ended.returncode == 0, ended.stderr
    assert int(re.search(r"DONE +cov: (\d+)", ended.stderr)[1]) > 500
