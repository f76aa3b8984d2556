"""Loading and validating generated CSV files, beside DuckDB's own read_csv into a table."""

import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from benchmarks.shared.tables import print_table
from benchmarks.shared.timing import measure
from warehouse.demo import climate

DATES = np.arange("1970-01-01", "2015-08-20", dtype="datetime64[D]")
VALUES_PER_STATION = 3 * len(DATES)
LOGGERS = {"1, at 15 minutes": "%Y-%m-%d %H:%M:%S", "1, as 31/12/1990 23:45": "%d/%m/%Y %H:%M"}


def write_study(path: Path, values: int, files: int) -> int:
    (path / "records").mkdir(parents=True)
    (path / "basins.csv").write_text("basin_id,area_km2\nany,100\n")
    for station in range(round(values / VALUES_PER_STATION)):
        rng = np.random.default_rng(station)
        rain = climate.rain_mm(DATES, rng)
        flow = pd.Series(rain).ewm(alpha=0.2).mean() / 2
        record = {
            "station_id": f"{station:05}",
            "date": DATES,
            "precipitation_mm": rain.round(1),
            "temperature_c": climate.temperature_c(DATES, rng).round(1),
            "discharge_m3s": climate.scatter(flow.to_numpy(), 0.05, rng).round(3),
        }
        target = path / "records" / f"{station % files}.csv"
        pd.DataFrame(record).to_csv(target, index=False, mode="a", header=not target.exists())
    return values


def write_logger(path: Path, layout: str) -> int:
    """Thirty years of rain and flow at 15 minutes, in one file. Gives the number of values."""
    (path / "records").mkdir(parents=True)
    (path / "basins.csv").write_text("basin_id,area_km2\nany,100\n")
    times = pd.date_range("1990-01-01", "2020-01-01", freq="15min", inclusive="left")
    rng = np.random.default_rng(0)
    rain = rng.exponential(0.4, len(times)) * (rng.random(len(times)) < 0.06)
    flow = pd.Series(rain).ewm(alpha=0.01).mean() * 100
    stamps = compute.strftime(pa.array(times.as_unit("s")), layout).to_pandas()
    record = {"time": stamps, "rain_mm": rain.round(1), "flow_m3s": flow.round(3)}
    pd.DataFrame(record).to_csv(path / "records/logger.csv", index=False)
    return 2 * len(times)


def with_duckdb(study: Path) -> None:
    with duckdb.connect(study / "plain.duckdb") as connection:
        connection.execute("CREATE TABLE t AS FROM read_csv(?)", [f"{study}/records/*.csv"])


def with_floodmark(study: Path) -> None:

    from warehouse.outcome import Options, Progress
    from warehouse.study.folder import Folder
    from warehouse.study.study import Study

    graph = import_module("warehouse.assets.graph")
    with graph.open_workspace(Study.open(Folder.at(study)), Options(), Progress()) as workspace:
        for asset in graph.leading_to("observations"):
            asset.body(workspace)
        for check in workspace.awaited:
            check()


def timed(how: str, study: Path) -> None:
    """Runs in a process of its own, for its memory. Its imports are not timed; the workers' are."""
    if how == "with_floodmark":
        import_module("warehouse.assets.graph")
        import_module("great_expectations")
    started = time.perf_counter()
    globals()[how](study)
    (study / how).write_text(str(time.perf_counter() - started))


def compare(files: str, write: Callable[[Path], int]) -> tuple[object, ...]:
    with TemporaryDirectory() as scratch:
        values = write(Path(scratch))
        seconds = []
        for how in ("with_duckdb", "with_floodmark"):
            _, memory = measure(sys.executable, "-m", "benchmarks.loading", how, scratch)
            seconds.append(float(Path(scratch, how).read_text()))
    plain, ours = seconds
    times = f"{plain:.1f}", f"{ours:.1f}", f"{ours / plain:.0f}×"
    return f"{values:,}", files, *times, f"{memory:.2f}"


def main() -> None:
    sizes = ((1_000_000, 20), (10_000_000, 200), (10_000_000, 1))
    cases = [(str(files), partial(write_study, values=n, files=files)) for n, files in sizes]
    cases += [(name, partial(write_logger, layout=layout)) for name, layout in LOGGERS.items()]
    print_table(
        ("Values", "Files", "read_csv s", "Floodmark s", "Ratio", "Peak GB"),
        (compare(*case) for case in cases),
    )


if __name__ == "__main__":
    timed(sys.argv[1], Path(sys.argv[2])) if sys.argv[1:] else main()
