"""Scratch copies of the source tree, for the tests that build, install or write in one."""
import shutil

from conftest import ROOT

NOT_SOURCES = {".git", "build", "finds"}
BUILT = ["obj", "library", "calstep", "libcalstep.*"]


def copy_sources(target):
    """Copies the tree as it is now, committed or not, and keeps the files' times."""
    def left_out(folder, names):
        return [name for name in names if name.endswith("_cache") or name == "__pycache__"
                or (name in NOT_SOURCES and folder == str(ROOT))]
    shutil.copytree(ROOT, target, symlinks=True, ignore=left_out)
    return target


def copy_built_tree(target):
    """Also copies what `make` has built, so that it has nothing to do in the copy."""
    build = copy_sources(target) / "build"
    build.mkdir()
    for path in (path for pattern in BUILT for path in (ROOT / "build").glob(pattern)):
        if path.is_dir():
            shutil.copytree(path, build / path.name)
        else:
            shutil.copy2(path, build, follow_symlinks=False)
    return target
