"""Checks the library's layout: a folder includes only itself and earlier ones, the core needs no
library but Eigen, and the examples use nothing of ltlpatch::detail.

    check_includes.py
"""
import re
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "include" / "ltlpatch"
ORDER = ["text", "math", "system", "models", "ltl", "geometry", "clbf", "mission", "control",
         "proof", "synthesis", "simulation", "io"]


def lines_of(file: Path) -> Iterator[tuple[str, str]]:
    """Each line, after its place."""
    for number, line in enumerate(file.read_text("utf-8").splitlines(), 1):
        yield f"{file.relative_to(ROOT)}:{number}", line


def include_faults(header: Path) -> Iterator[str]:
    folder, *rest = header.relative_to(LIBRARY).parts
    if rest and folder not in ORDER:
        yield f"{header.relative_to(ROOT)}: the folder {folder}/ has no place in the order"
        return
    allowed = ORDER[:ORDER.index(folder) + 1] if rest else ORDER
    for place, line in lines_of(header):
        found = re.match(r'\s*#\s*include\s*([<"])(.+?)[>"]', line)
        if not found:
            continue
        first, *others = found[2].split("/")
        if ".." in others or (first != "ltlpatch" and found[1] == '"'):
            yield f'{place}: write the include as "ltlpatch/<folder>/..."'
        elif first == "ltlpatch" and others[0] not in allowed:
            yield f"{place}: {folder}/ may not include {found[2]}, which comes later"
        elif first not in ("ltlpatch", "Eigen") and (others or "." in first) and folder != "io":
            yield f"{place}: only io/ may include {found[2]}"


def detail_faults(example: Path) -> Iterator[str]:
    for place, line in lines_of(example):
        if re.search(r"\bdetail::|::detail\b", line):
            yield f"{place}: an example may not use ltlpatch::detail"


def main() -> int:
    headers = sorted(LIBRARY.rglob("*.hpp"))
    examples = sorted((ROOT / "examples").rglob("*.[ch]pp"))
    faults = [fault for header in headers for fault in include_faults(header)]
    faults += [fault for example in examples for fault in detail_faults(example)]
    print(*faults, f"{len(headers)} headers, {len(examples)} examples, {len(faults)} faults", sep="\n")
    return 1 if faults or not headers else 0


if __name__ == "__main__":
    sys.exit(main())
