#!/usr/bin/env python3
"""Runs clang-tidy on the given sources.

Nearly all of clang-tidy's time goes on library headers, so sources that are compiled alike are
checked as one translation unit. That also fails if two of them use the same private name, which
would break the build once they share a batch. A group that passed is not checked again until
something that it includes changes.
"""
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
WORK = BUILD / "tidy"
CONFIG = ROOT / ".clang-tidy"

Flags = tuple[str, ...]


def groups(sources: list[str]) -> dict[Flags, list[str]]:
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    words = {}
    for entry in commands:
        unit = Path(entry["file"])
        batch = re.findall('#include "(.*)"', unit.read_text()) if unit.suffix == ".cxx" else []
        words.update(dict.fromkeys(batch or [str(unit)], shlex.split(entry["command"])))
    found: dict[Flags, list[str]] = defaultdict(list)
    for source in sources:
        path = str(ROOT / source)
        if path in words:
            found[tuple(words[path][1:words[path].index("-o")])].append(path)
        else:
            print(f"{source} is not part of the build; not checked")
    return found


def findings(flags: Flags, sources: list[str]) -> str:
    text = "".join(f'#include "{s}"  // NOLINT(bugprone-suspicious-include)\n' for s in sources)
    unit = WORK / (hashlib.sha1(text.encode()).hexdigest() + ".cc")
    unit.write_text(text)
    expanded = subprocess.run(["c++", *flags, "-E", "-C", unit], capture_output=True).stdout
    stamp = WORK / hashlib.sha1(CONFIG.read_bytes() + expanded).hexdigest()
    if stamp.exists():
        return ""
    command = ["clang-tidy", "--quiet", f"--config-file={CONFIG}", str(unit), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == 0:
        stamp.touch()
        return ""
    return result.stdout or result.stderr


def main() -> int:
    WORK.mkdir(exist_ok=True)
    work = sorted(groups(sys.argv[1:]).items(), key=lambda group: -len(group[1]))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        report = "".join(pool.map(lambda group: findings(*group), work))
    print(report, end="")
    return 1 if report else 0


if __name__ == "__main__":
    sys.exit(main())
