"""python -m benchmarks [NAME ...]: run the named parts, or all but the slowest."""

import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

ONLY_WHEN_NAMED = {"scale", "archive"}


def parts() -> list[str]:
    """The modules beside this one that have a `main`. Read, since importing them all is slow."""
    modules = sorted(Path(__file__).parent.glob("[!_]*.py"))
    return [module.stem for module in modules if b"\ndef main(" in module.read_bytes()]


def run(part: str) -> bool:
    """In a process of its own, so that no part inherits another's memory or threads."""
    print(f"## {part.capitalize()}\n", flush=True)
    script = f"from benchmarks.{part} import main; main()"
    return subprocess.run([sys.executable, "-c", script]).returncode == 0


def main() -> None:
    known = parts()
    parser = ArgumentParser("python -m benchmarks", description="Measure Floodmark and its peers.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or [name for name in known if name not in ONLY_WHEN_NAMED]
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no part {', '.join(unknown)}; choose from {', '.join(known)}")
    if failed := [name for name in names if not run(name)]:
        raise SystemExit(f"Not measured: {', '.join(failed)}")


if __name__ == "__main__":
    main()
