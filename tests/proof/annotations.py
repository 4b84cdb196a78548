"""Checks of the ACSL text that WP does not make: nothing is assumed, and proved.def is exact."""
import re
from pathlib import Path

ANNOTATION = re.compile(r"/\*@(.*?)\*/|//@([^\n]*)", re.DOTALL)
DEFINITION = re.compile(r"\b(?:predicate|logic\s+(?:struct\s+)?\w+)\s+(\w+)")
KEYWORDS = "predicate|logic|requires|ensures|assigns|loop|assert|ghost"
# Each piece runs from one keyword to the next.
PIECE = re.compile(rf"\b(?:{KEYWORDS})\b.*?(?=\b(?:{KEYWORDS})\b|\Z)", re.DOTALL)
# WP takes each of these on trust: a lemma too, when it is run function by function, so write a
# ghost function instead. Without `terminates`, a call to a function that has a contract but no
# body cannot be proved to end.
ASSUMPTION = re.compile(r"\b(?:axiom|axiomatic|admit|inductive|lemma|terminates)\b")
PROVED = Path("spec/formal/proved.def")


def sources() -> list[Path]:
    return sorted([*Path("model").glob("*.[ch]"), *Path("spec").rglob("*.h")])


def annotations() -> list[tuple[Path, str]]:
    """The ACSL comments of the model and the formal rules, without their own comments."""
    return [(path, re.sub("//.*", "", match[1] or match[2] or ""))
            for path in sources() for match in ANNOTATION.finditer(path.read_text())]


def established_rules() -> set[str]:
    """The rules that a postcondition uses, directly or through definitions."""
    bodies = {}
    wanted = []
    for _, text in annotations():
        for piece in PIECE.findall(text):
            if definition := DEFINITION.match(piece):
                bodies[definition[1]] = piece
            elif piece.startswith("ensures"):
                wanted += re.findall(r"\w+", piece)
    used = set()
    while wanted:
        name = wanted.pop()
        if name in bodies and name not in used:
            used.add(name)
            wanted += re.findall(r"\w+", bodies[name])
    return {name.removeprefix("rule_") for name in used if name.startswith("rule_")}


def problems() -> list[str]:
    listed = set(re.findall(r"^PROVED\((\w+)\)", PROVED.read_text(), re.MULTILINE))
    established = established_rules()
    return [
        *(f"{path}: `{word}` would be assumed, not proved"
          for path, text in annotations() for word in ASSUMPTION.findall(text)),
        *(f"{path}: __FRAMAC__ would show the prover other code than the compiler"
          for path in sources() if "__FRAMAC__" in path.read_text()),
        *(f"{PROVED}: {rule} is listed, but no postcondition uses rule_{rule}"
          for rule in sorted(listed - established)),
        *(f"{PROVED}: rule_{rule} is proved, but {rule} is not listed"
          for rule in sorted(established - listed)),
    ]
