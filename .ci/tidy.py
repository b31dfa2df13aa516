"""Runs clang-tidy on the library's headers, and on all other C++ that is new.

    tidy.py BUILD_FOLDER JOBS [--all]

New is what has changed since the commit in .ci/linted, at which `--all` was last run.

Most of clang-tidy's time goes to Eigen and the standard library, once for each translation unit.
So the files in and under a folder are checked as one unit, and one by one only if their names clash.
"""
import json
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MEANT_TO_FAIL = "misdeclared.cpp"  # Each of its cases is a compile error.


def read_flags(build: str) -> dict[Path, tuple[str, ...]]:
    """For each source that CMake compiles, its definitions and include folders."""
    flags = {}
    for entry in json.loads((Path(build) / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        words = [a + b if a == "-isystem" else a for a, b in zip(words, words[1:])]
        flags[Path(entry["file"]).resolve()] = tuple(
            word for word in words if word.startswith(("-D", "-I", "-isystem")))
    return flags


def tidy(files: list[Path], flags: tuple[str, ...]) -> str:
    """What clang-tidy finds in the files, taken as one translation unit; empty if nothing."""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        for number, file in enumerate(files):
            for entry in ("main", "LLVMFuzzerTestOneInput") if len(files) > 1 else ():
                unit.write(f"#undef {entry}\n#define {entry} {entry}_{number}\n")
            unit.write(f'#include "{file}"\n')
        unit.flush()
        run = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit.name, "--",
             "-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", *flags],
            capture_output=True, text=True)
    return run.stdout + run.stderr if run.returncode != 0 else ""


def check(files: list[Path], flags: tuple[str, ...]) -> bool:
    findings = tidy(files, flags)
    clash = re.search(r"\[clang-diagnostic-error|\.cpp:.*\[clang-diagnostic-", findings)
    if len(files) > 1 and files[0].suffix == ".cpp" and clash:
        print(f"{files[0].parent.relative_to(ROOT)}: checking file by file", flush=True)
        findings = "".join(tidy([file], flags) for file in files)
    print(findings, end="", flush=True)
    return not findings


def is_unchanged(source: Path, commit: str) -> bool:
    """Since that commit, with the headers beside it. False too if git does not have the commit."""
    paths = [source, *source.parent.glob("*.hpp")]
    return all(subprocess.run(["git", *words], cwd=ROOT, capture_output=True).returncode == 0
               for words in (["cat-file", "-e", f"{commit}:{source.relative_to(ROOT)}"],
                             ["diff", "--quiet", commit, "--", *map(str, paths)]))


def main(build: str, jobs: str, scope: str = "") -> int:
    linted = (ROOT / ".ci/linted").read_text().strip()
    flags = read_flags(build)
    listed = subprocess.check_output(
        ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.cpp"],
        cwd=ROOT, text=True)
    # Headers, and sources that a test script compiles, get the flags of the tests.
    usual = flags[ROOT / "tests/math/interval_test.cpp"]
    units = {(ROOT / "include", usual): sorted((ROOT / "include").rglob("*.hpp"))}
    for source in (ROOT / name for name in listed.splitlines()):
        if source.name == MEANT_TO_FAIL or (scope != "--all" and is_unchanged(source, linted)):
            continue
        # A source that CMake compiles in a batch has no command of its own.
        own = flags.get(source) or flags.get(source.with_name("main.cpp"), usual)
        folder = ROOT.joinpath(*source.parent.relative_to(ROOT).parts[:2])
        units.setdefault((folder, own), []).append(source)
    with ThreadPoolExecutor(int(jobs)) as pool:
        checks = [pool.submit(check, files, key[1]) for key, files in
                  sorted(units.items(), key=lambda unit: -len(unit[1]))]  # The longest first.
        failures = sum(not done.result() for done in checks)
    print(f"{sum(map(len, units.values()))} files in {len(units)} units, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
