"""Lists the mutants of C source: each changes one thing on one line.

The source is laid out by clang-format, so a binary operator always has a space on each side and a
statement begins a line. That is all the parsing that these operators need.
"""
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator

COMPARISONS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}
OPERATORS = {"&&": "||", "||": "&&", "+": "-", "-": "+", "+=": "-=", "-=": "+="}
ERRORS = re.compile(r"\bCALSTEP_(BAD_\w+|NO_\w+|NOT_\w+|STACK_\w+|WRONG_TYPE|MISSING_OPTION|GONE"
                    r"|BLOCK_TOO_LONG|INCOMPLETE_OPERATION)\b")
LIMITS = re.compile(r"\bCALSTEP_(MAX_\w+|ALL_OPTIONS|OPTION_\w+|FIRST_LANDING_CELL|TYPE_BITS_ON)\b")
NUMBER = re.compile(r"(?<![\w.])\d+\b")
FIELDS = re.compile(r"(?<!define )\bFIELD\((?:[^()]|\([^()]*\))*, \w+\)")
RANGES = re.compile(r"(?<![\w.>])(?!plan)\w+(\.|->)(count|first)\b(?! [-+]?=|\[)")
STATEMENT = re.compile(r"\s+(?!return\b|break\b|continue\b)[*(]*[\w.>\[\]-]+(\+\+|--)?"
                       r"( [-+|<]*= .*|\(.*\)|\+\+|--);\s*$")
DECLARATION = re.compile(r"\s*(const |struct |calstep_)?\w+ \**\w+(\[.*\])+( = \{|;)?\s*$")


@dataclass(frozen=True)
class Mutant:
    name: str  # made of the text, so that it outlives a change of line numbers
    operator: str
    file: str
    line: int
    source: str  # the whole mutated file


def swap(line: str, table: dict[str, str]) -> Iterator[str]:
    for match in re.finditer(r"(?<= )[-+<>=!&|]+(?= |$)", line):
        if match[0] in table:
            yield line[:match.start()] + table[match[0]] + line[match.end():]


def replace(line: str, pattern: re.Pattern[str], by: Callable[[str], list[str]]) -> Iterator[str]:
    if not DECLARATION.match(line):  # a larger or smaller array is no change of behaviour
        for match in pattern.finditer(line):
            for replacement in by(match[0]):
                yield line[:match.start()] + replacement + line[match.end():]


def neighbours(number: str) -> list[str]:
    return [str(value) for value in (int(number) + 1, int(number) - 1) if value >= 0]


def another_error(error: str) -> list[str]:
    return ["CALSTEP_BAD_INDEX" if error != "CALSTEP_BAD_INDEX" else "CALSTEP_BAD_ADDRESS"]


def without_top_bit(field: str) -> list[str]:
    return [f"({field} & ONES({field[:-1].split()[-1]}) >> 1)"]


def drop_check(line: str) -> Iterator[str]:
    match = re.match(r"(\s+(?:\} else )?if )\(.*\)( \{\s*)$", line)
    if match:
        yield f"{match[1]}(0){match[2]}"


def drop_statement(line: str) -> Iterator[str]:
    if STATEMENT.match(line) and line.count("(") == line.count(")"):
        yield ";"


MUTATIONS: dict[str, Callable[[str], Iterator[str]]] = {
    "comparison": lambda line: swap(line, COMPARISONS),
    "operator": lambda line: swap(line, OPERATORS),
    "off-by-one": lambda line: replace(line, NUMBER, neighbours),
    "limit": lambda line: replace(line, LIMITS, lambda name: [f"({name} - 1)", f"({name} + 1)"]),
    "error": lambda line: replace(line, ERRORS, another_error),
    "narrow field": lambda line: replace(line, FIELDS, without_top_bit),
    "narrow range": lambda line: replace(line, RANGES, lambda number: [f"({number} & 0xffff)"]),
    "dropped check": drop_check,
    "dropped statement": drop_statement,
}


def without_comments(source: str) -> str:
    return re.sub(r"/\*.*?\*/|//[^\n]*", lambda match: "\n" * match[0].count("\n"), source,
                  flags=re.S)


def mutants_of(path: Path) -> Iterator[Mutant]:
    lines = [line.rstrip() for line in without_comments(path.read_text()).split("\n")]
    seen: Counter[str] = Counter()
    for number, line in enumerate(lines):
        for operator, mutate in MUTATIONS.items():
            for changed in mutate(line):
                name = f"{path.name}: {line.strip()} => {changed.strip()}"
                seen[name] += 1
                yield Mutant(name + (f" #{seen[name]}" if seen[name] > 1 else ""), operator,
                             path.name, number + 1,
                             "\n".join(lines[:number] + [changed] + lines[number + 1:]))


def all_mutants(folder: Path) -> list[Mutant]:
    return [mutant for path in sorted(folder.glob("*.[ch]")) for mutant in mutants_of(path)]
