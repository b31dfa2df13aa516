"""Compiles each public header of the library alone, with g++ and clang, warnings being errors.

    check_headers.py JOBS [--all]

With --all, which takes several times as long, also those that hold only ltlpatch::detail.
"""
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

INCLUDE = Path(__file__).resolve().parent.parent / "include"
COMPILERS = {"g++": ".gch", "clang++": ".pch"}
FLAGS = ["-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror", f"-I{INCLUDE}",
         "-isystem", "/usr/include/eigen3", "-DLTLPATCH_WITH_MAPS"]


def reaches_eigen(header: Path, seen: set[Path]) -> bool:
    """Only such a header is given Eigen precompiled, which would otherwise hide what it lacks."""
    seen.add(header)
    for name in re.findall(r'^#include [<"](.+?)[>"]', header.read_text(), re.MULTILINE):
        if name.startswith("Eigen/"):
            return True
        for path in (INCLUDE / name, (header.parent / name).resolve()):
            if path.is_file() and path not in seen and reaches_eigen(path, seen):
                return True
    return False


def is_public(header: Path) -> bool:
    text = header.read_text()
    return "namespace ltlpatch {" in text or "namespace ltlpatch::detail" not in text


def check(compiler: str, header: Path, eigen: Path) -> bool:
    name = header.relative_to(INCLUDE)
    precompiled = ["-include", eigen] if reaches_eigen(header, set()) else []
    run = subprocess.run([compiler, *FLAGS, *precompiled, "-fsyntax-only", "-x", "c++", "-"],
                         input=f"#include <{name}>\n", capture_output=True, text=True)
    if run.returncode != 0:
        print(f"{name} does not compile alone with {compiler}:\n{run.stderr}", flush=True)
    return run.returncode == 0


def main(jobs: str, scope: str = "") -> int:
    everything = scope == "--all"
    headers = [header for header in sorted(INCLUDE.rglob("*.hpp")) if everything or is_public(header)]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(int(jobs)) as pool:
        checks = []
        for compiler, suffix in COMPILERS.items():
            eigen = Path(scratch) / f"{compiler}-eigen.hpp"
            eigen.write_text("#include <Eigen/Core>\n")
            subprocess.run([compiler, *FLAGS, "-x", "c++-header", eigen, "-o", f"{eigen}{suffix}"],
                           check=True)
            checks += [pool.submit(check, compiler, header, eigen) for header in headers]
        failures = sum(not done.result() for done in checks)
    print(f"{len(headers)} headers, {len(checks)} compilations, {failures} failures")
    return 1 if failures or not headers else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
