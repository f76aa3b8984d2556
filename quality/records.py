"""From readings to observations: one value for each time, flagged where it is wrong."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from quality import days, limits, merging, shapes, spans, temperature
from quality.findings import Issue, as_frame
from quality.merging import Readings
from quality.review import REJECTED, Review, verdicts
from quality.series import STEPS, Series
from warehouse.hydrology.base import Bools, Floats, Ints
from warehouse.readers.contents import HOUR_END, Resolution
from warehouse.variables import FLOWS

Key = tuple[str, str, str]
_KEY = ["station_id", "variable", "resolution"]
_TEXT = [*_KEY, "flag", "agency_flag", "date_precision", "source_file"]


def check(frame: pd.DataFrame, review: Review) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Observations and quality issues from the readings, in any order, of whole stations."""
    frame = frame.astype(dict.fromkeys(_TEXT, "category"))
    readings = Readings.of(frame)
    groups = _rows_of_series(frame)
    records = {
        key: _merged(key, readings, valued, review)
        for key, rows in groups.items()
        if len(valued := rows[~np.isnan(readings.value[rows])])
    }
    limits.mark_impossible(list(records.values()))
    _mark_patterns([series for series in records.values() if series.resolution in STEPS])
    _mark_finest_spikes(records, frame.upper_m3s.to_numpy(float))
    derived = _days_from_hours(records, (frame.date_precision == HOUR_END).to_numpy())
    limits.mark_impossible(derived)

    everything = [*records.values(), *derived]
    issues = chain(
        *(_absent(key, readings, rows) for key, rows in groups.items()),
        *(_flagged(series, readings) for series in everything),
        (d.as_issue() for station in frame.station_id.unique() for d in review.get(station, [])),
    )
    return _observations(frame, records=list(records.values()), derived=derived), as_frame(issues)


def _rows_of_series(frame: pd.DataFrame) -> dict[Key, Ints]:
    return dict(sorted(frame.groupby(_KEY, observed=True).indices.items()))


def _merged(key: Key, readings: Readings, rows: Ints, review: Review) -> Series:
    station_id, variable, resolution = key
    rows, conflicts = merging.one_value_a_time(readings, rows, resolution)
    time = readings.time[rows]
    accepted, rejected = verdicts(review.get(station_id, []), variable, time)
    series = Series(*key, time, readings.value[rows], rows, accepted)
    series.mark(REJECTED, rejected)
    for flag in merging.FILE_FLAGS:
        series.mark(flag, readings.have(flag.name, rows))
    for conflict in conflicts:
        series.mark(*conflict)
    return series


def _mark_patterns(regular: Sequence[Series]) -> None:
    together: dict[tuple[str, str], dict[str, Series]] = defaultdict(dict)
    for series in regular:
        together[series.station_id, series.resolution][series.variable] = series
    for by_variable in together.values():
        temperature.mark_crossed(by_variable)
    for series in regular:
        shapes.mark_shapes(series)


def _mark_finest_spikes(records: dict[Key, Series], highest: Floats) -> None:
    """One wild value among an hour's hardly moves their mean, but would be the year's peak."""
    for (_, variable, resolution), series in records.items():
        tops = highest[series.rows]
        if variable in FLOWS and resolution == Resolution.HOUR and np.isfinite(tops).sum() > 2:
            is_spike = shapes.flow_spikes(tops, float(np.nanmedian(tops)))
            is_known = [mask for found, mask in series.findings if found is shapes.SPIKE]
            series.mark(shapes.SPIKE, is_spike & ~np.any(is_known, axis=0))


def _days_from_hours(records: dict[Key, Series], ends_hour: Bools) -> list[Series]:
    derived = (
        days.from_hours(
            series, records.get((station_id, variable, Resolution.DAY)), ends_hour[series.rows]
        )
        for (station_id, variable, resolution), series in records.items()
        if resolution == Resolution.HOUR
    )
    return [series for series in derived if len(series.time)]


def _absent(key: Key, readings: Readings, rows: Ints) -> Iterator[Issue]:
    """Sentinels, and the gaps that they do not explain."""
    station_id, variable, resolution = key
    rows = rows[np.argsort(readings.time[rows].view(np.int64), kind="stable")]
    empty = rows[np.isnan(readings.value[rows])]
    sentinels = spans.flagged(
        spans.SENTINEL, readings.time[empty], readings.value[empty], readings.files[empty]
    )
    gaps = spans.gaps(readings.time[rows], resolution) if resolution in STEPS else ()
    for issue in chain(sentinels, gaps):
        yield issue._replace(station_id=station_id, variable=variable)


def _flagged(series: Series, readings: Readings) -> Iterator[Issue]:
    for found, mask in series.findings:
        if found.severity and found is not REJECTED:  # that is listed with the user's reason
            files = readings.files[series.rows[mask]]
            for issue in spans.flagged(found, series.time[mask], series.value[mask], files):
                yield issue._replace(station_id=series.station_id, variable=series.variable)


def _observations(
    frame: pd.DataFrame, records: list[Series], derived: list[Series]
) -> pd.DataFrame:
    """Text stays in categories throughout, so no work is done on it row by row."""
    everything = [*records, *derived]
    if not everything:
        return frame[:0].assign(is_used=True)
    sizes = [len(series.time) for series in everything]
    names = sorted({str(found.name) for series in everything for found, _ in series.findings})
    resolutions = pd.Categorical([str(series.resolution) for series in everything])
    taken = frame.take(np.concatenate([series.rows for series in everything]))
    is_as_read = np.arange(len(taken)) < sum(sizes[: len(records)])
    return taken.assign(
        resolution=resolutions.repeat(sizes),
        time=np.concatenate([series.time for series in everything]),
        value=np.concatenate([series.value for series in everything]),
        is_used=np.concatenate([series.is_used() for series in everything]),
        flag=pd.Categorical.from_codes(
            np.concatenate([_flag_codes(series, names) for series in everything]),
            pd.Index(names, dtype="str"),
        ),
        agency_flag=taken.agency_flag.where(is_as_read),
        date_precision=taken.date_precision.where(is_as_read),
        upper_m3s=taken.upper_m3s.where(is_as_read),
    ).reset_index(drop=True)


def _flag_codes(series: Series, names: list[str]) -> Ints:
    codes = np.full(len(series.time), -1)
    for found, mask in reversed(series.gravest_first()):
        codes[mask] = names.index(found.name)
    return codes
