"""Time and memory of whole refreshes, beside the cost of importing the stack.

python -m benchmarks.refresh [STUDY ...]
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

STUDIES = Path(os.environ.get("FLOODMARK_TEST_DATA", "../shared/data")) / "studies"
FLOODMARK = str(Path(sys.executable).with_name("floodmark"))


def measure(*command: str) -> tuple[float, float]:
    """Seconds, and peak memory in GB as Linux counts it."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return time.perf_counter() - started, usage.ru_maxrss / 1e6


def main(names: list[str]) -> None:
    with TemporaryDirectory() as scratch:
        measure(FLOODMARK, "demo", f"{scratch}/warm-up")  # compiles the kernels
        imports, _ = measure(sys.executable, "-c", "import dagster, great_expectations")
        print(f"Importing Dagster and Great Expectations: {imports:.1f} s\n")
        print("| Study | Refresh | Seconds | × imports | Peak GB |\n|---|---|---|---|---|")
        for name in names:
            study = Path(scratch, name)
            shutil.copytree(STUDIES / name, study, copy_function=shutil.copyfile)
            study.chmod(0o755)
            for kind in ("from scratch", "no change"):
                seconds, memory = measure(FLOODMARK, "refresh", str(study))
                print(
                    f"| {name} | {kind} | {seconds:.0f} | {seconds / imports:.1f} | {memory:.2f} |"
                )


if __name__ == "__main__":
    main(sys.argv[1:] or ["gera", "camels-gb", "uk-peaks"])
