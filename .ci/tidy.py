"""Runs clang-tidy on all of the project's C++.

    tidy.py BUILD_FOLDER JOBS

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


def main(build: str, jobs: str) -> int:
    flags = read_flags(build)
    listed = subprocess.check_output(
        ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.cpp"],
        cwd=ROOT, text=True)
    # Headers, and sources that a test script compiles, get the flags of the tests.
    usual = flags[ROOT / "tests/math/interval_test.cpp"]
    units = {(ROOT / "include", usual): sorted((ROOT / "include").rglob("*.hpp"))}
    for source in (ROOT / name for name in listed.splitlines()):
        folder = ROOT.joinpath(*source.parent.relative_to(ROOT).parts[:2])
        units.setdefault((folder, flags.get(source, usual)), []).append(source)
    with ThreadPoolExecutor(int(jobs)) as pool:
        checks = [pool.submit(check, files, key[1]) for key, files in
                  sorted(units.items(), key=lambda unit: -len(unit[1]))]  # The longest first.
        failures = sum(not done.result() for done in checks)
    print(f"{sum(map(len, units.values()))} files in {len(units)} units, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
