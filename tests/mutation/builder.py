"""Builds a mutated copy of machine/ as a plug-in, compiling only what the mutation touches."""
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tests.mutation.mutants import Mutant

ROOT = Path(__file__).resolve().parents[2]
PLAIN = ["gcc", "-O2"]
SANITIZED = ["clang", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


@dataclass(frozen=True)
class Plugin:
    path: Path
    same_code: bool  # the compiler made of it, byte for byte, what it makes of the original


class Builder:
    def __init__(self, folder: Path, compiler: list[str]) -> None:
        self.compiler = [*compiler, "-std=c11", "-fPIC", "-w", "-I.", f"-I{ROOT}"]
        self.folder = folder
        shutil.copytree(ROOT / "machine", folder / "machine")
        shutil.copy(ROOT / "tests" / "demo" / "plugin.c", folder / "machine")
        self.units = sorted(path.stem for path in folder.glob("machine/*.c"))
        self.original = folder / "original.so"
        if not (self.compile(folder, self.units, "-MMD") and self.link(folder, [], self.original)):
            raise SystemExit("mutation: the machine itself does not build")

    def run(self, folder: Path, *arguments: str) -> bool:
        return subprocess.run([*self.compiler, *arguments], cwd=folder,
                              capture_output=True).returncode == 0

    def compile(self, folder: Path, units: list[str], *flags: str) -> bool:
        return self.run(folder, "-c", *flags, *(f"machine/{unit}.c" for unit in units))

    def link(self, folder: Path, changed: list[str], plugin: Path) -> bool:
        objects = [(folder if unit in changed else self.folder) / f"{unit}.o"
                   for unit in self.units]
        # Without -Bsymbolic, the plug-in could bind to the good machine inside calstep.
        return self.run(folder, "-shared", "-Wl,-Bsymbolic", *map(str, objects), "-o", str(plugin))

    def build(self, mutant: Mutant, folder: Path) -> Plugin | None:
        """Returns None if the mutant does not compile."""
        shutil.copytree(self.folder / "machine", folder / "machine")
        (folder / "machine" / mutant.file).write_text(mutant.source)
        changed = [unit for unit in self.units
                   if f"machine/{mutant.file}" in (self.folder / f"{unit}.d").read_text().split()]
        plugin = folder / "mutant.so"
        if not (self.compile(folder, changed) and self.link(folder, changed, plugin)):
            return None
        return Plugin(plugin, plugin.read_bytes() == self.original.read_bytes())
