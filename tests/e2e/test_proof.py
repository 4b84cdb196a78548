"""`make prove` can fail: each test spoils a copy of the model, and proves one small part of it."""
import json
import re
import shutil
import sys

import pytest

from conftest import ROOT, run

# The function, its header, a piece of it, what takes its place, and a goal that must then fail.
BUGS = {
    "long-return": ("number_returned", "return.h",
                    "return offered.count < buffer.count ? offered.count : buffer.count;",
                    "return offered.count;", "number_returned_ensures"),
    "wrong-field": ("decode_link", "words.h", "(uint32_t)FIELD(word, LINK_PTR)",
                    "(uint32_t)FIELD(word, ALLOW_ALLOWED)", "decode_link_ensures"),
    "index-past-the-end": ("resolve_direct", "specifiers.h", "check_below(notes, SPECIFIER_2",
                           "check_at_most(notes, SPECIFIER_2",
                           "resolve_direct_assert_rte_index_bound"),
    "name-used-twice": ("take_entry", "apply.h", "state->objects.next_name++;", "",
                        "take_entry_ensures"),
}
CONTRACT = "/*@ requires 0 <= bits <= 0777777;"
BODY = "const int32_t all_on = VALUES(CEJ_OFFSET) - 1;"


class Copy:
    """The sources that the proof reads."""

    def __init__(self, folder):
        self.folder = folder
        for part in ("model", "spec", "tests/proof"):
            shutil.copytree(ROOT / part, folder / part)

    def edit(self, name, right, wrong):
        source = (self.folder / name).read_text()
        assert source.count(right) == 1, f"{name} has changed"
        (self.folder / name).write_text(source.replace(right, wrong))

    def prove(self, *parts, **options):
        return run(sys.executable, "-B", "-m", "tests.proof.prove", *parts, cwd=self.folder,
                   **options)

    def refusal(self, *parts):
        """The output of a proof that must fail."""
        ended = self.prove(*parts)
        assert ended.returncode == 1, ended.stdout + ended.stderr
        assert re.search(r"\n\d+ goals proved, [1-9]\d* unproved\n\Z", ended.stdout)
        return ended.stdout


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path / "a copy")


def test_the_parts_are_proved_before_they_are_spoiled(tmp_path):
    parts = ["ones_complement", "mask", *(bug[0] for bug in BUGS.values())]
    ended = run("make", "-s", "prove", "JOBS=1", f"BUILD={tmp_path}", f"ONLY={' '.join(parts)}")
    assert ended.returncode == 0, ended.stdout + ended.stderr
    *lines, last = ended.stdout.splitlines()
    goals = {name: int(count) for name, count in map(str.split, lines)}
    assert sorted(goals) == sorted(parts) and all(goals.values())
    assert last == f"{sum(goals.values())} goals proved, 0 unproved"


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_breaks_a_proof(copy, bug):
    function, header, right, wrong, goal = BUGS[bug]
    copy.edit(f"model/{header}", right, wrong)
    assert f"unproved: {goal}" in copy.refusal(function)


def test_a_vacuous_precondition_is_caught(copy):
    copy.edit("model/words.h", CONTRACT, "/*@ requires rule_WORD_1(bits) && bits < 0;")
    assert "vacuous: ones_complement" in copy.refusal("ones_complement")


def test_a_contract_without_a_body_proves_nothing(copy):
    copy.edit("model/words.h", CONTRACT,
              "/*@ assigns \\nothing; ensures x != 1; */ void wish(int32_t x);\n" + CONTRACT)
    copy.edit("model/words.h", BODY, "wish(bits);" + BODY)
    assert "unproved: ones_complement_terminates" in copy.refusal("ones_complement")


def test_pointers_that_must_be_apart_are_checked_at_the_call(copy):
    copy.edit("model/words.h", CONTRACT,
              "/*@ assigns *a, *b; ensures *a == 1; */\n"
              "static inline void two(int *a, int *b) { *a = 1; *b = 2; }\n" + CONTRACT)
    copy.edit("model/words.h", BODY, "int one = 0; two(&one, &one);" + BODY)
    assert "unproved: ones_complement_call_two" in copy.refusal("ones_complement")


def test_a_function_is_proved_wherever_it_stands(copy):
    copy.edit("spec/formal/words.h", "#endif",
              "/*@ assigns \\nothing; ensures x != 1; */ void wish(int32_t x) {}\n#endif")
    assert "unproved: wish_ensures" in copy.refusal("rest")


@pytest.mark.parametrize("text, complaint", [
    ("/*@ axiomatic wish { axiom all: \\false; } */", "`axiom` would be assumed"),
    ("/*@ lemma all: \\false; */", "`lemma` would be assumed"),
    ("//@ admit \\false;", "`admit` would be assumed"),
    ("/*@ terminates \\true; ensures \\false; */ void wish(void);", "`terminates` would be"),
    ("#ifdef __FRAMAC__\n#endif", "__FRAMAC__ would show the prover other code"),
])
def test_an_assumption_is_refused(copy, text, complaint):
    copy.edit("model/words.h", CONTRACT, f"{text}\n{CONTRACT}")
    assert f"model/words.h: {complaint}" in copy.refusal("mask")


@pytest.mark.parametrize("right, wrong, answers", [
    # With eight bits or more, one type can be a subset of another.
    ("(= (bits-on pattern) (_ bv9 18))", "(bvule (_ bv8 18) (bits-on pattern))", "'sat', 'sat'"),
    ("(assert (zero-or-type type))", "(assert false)", "'unsat', 'unsat'"),
])
def test_a_wrong_mask_lemma_fails(copy, right, wrong, answers):
    copy.edit("tests/proof/mask.smt2", right, wrong)
    assert f"unproved: the mask lemma; Z3 says [{answers}]" in copy.refusal("mask")


def test_each_rule_shown_as_proved_has_a_definition(calstep):
    rules = json.loads(calstep("rules", "--json").stdout)
    shown = {rule["id"].replace("-", "_") for rule in rules if rule["proved"]}
    formal = "".join(path.read_text() for path in ROOT.glob("spec/formal/*.h"))
    assert "RETURN_12" in shown
    assert shown == set(re.findall(r"\b(?:predicate|logic \w+) rule_(\w+)", formal))


@pytest.mark.parametrize("name, right, wrong, complaint", [
    ("spec/formal/proved.def", "PROVED(CALL_1)", "PROVED(CALL_1)\nPROVED(SETUP_1)",
     "SETUP_1 is listed, but no postcondition uses rule_SETUP_1"),
    ("spec/formal/proved.def", "PROVED(CALL_1)", "", "CALL_1 is not listed"),
    ("model/start.h", "ensures rule_PATH_4", "requires rule_PATH_4", "PATH_4 is listed, but"),
    ("spec/formal/steps.h", "rule_CALL_8(s, r, t) &&", "", "CALL_8 is listed, but"),
])
def test_the_list_holds_just_the_rules_that_a_contract_uses(copy, name, right, wrong, complaint):
    copy.edit(name, right, wrong)
    assert complaint in copy.refusal("mask")


def test_an_unknown_part_is_named(copy):
    ended = copy.prove("decide_nothing")
    assert ended.returncode == 2
    assert "no function or header called decide_nothing" in ended.stderr


def test_a_missing_tool_is_named(copy):
    ended = copy.prove(env={"PATH": str(copy.folder)})
    assert ended.returncode == 2
    assert "frama-c is not installed" in ended.stderr
