"""The small inputs that once went wrong, against their right results."""

import pandas as pd
import pytest

from tests.readers.reading import entries_in
from warehouse.errors import InputError
from warehouse.readers.any_file import read_file
from warehouse.readers.file_settings import FileSettings, settings_for

# A refusal must name the true cause.
CAUSES = {
    "tab_thousands_dot.txt": "thousands",
    "peaks/last_row_season.csv": "line 6",
    "half_swapped_dates.csv": "swapped",
    "half_swapped_dates.xlsx": "swapped",
    "half_swapped_iso.csv": "swapped",
    "water_year_parts.csv": "water year",
    "monthly_mid_month.csv": "monthly",
    "ten_day_totals.csv": "ten-day",
    "weekly_totals.csv": "weekly",
    "peaks/average_flow.csv": "instantaneous",
    "peaks/months_across.csv": "monthly",
    "stacked_stations.csv": "another table",
    "two_digit_century.csv": '"%m/%d/%y"',
    "no_header.txt": "no header",
}
# The rows and the sum, where a case's note allows a reading in place of the refusal.
AS_GOOD = {
    "daily_then_hourly.csv": (30, 71),
    "minute_column_min.csv": (3, 9.6),
    "peaks/max_and_min.csv": (4, 442),
}
OTHER_STATIONS = {"unit_above_table": "9001"}


def outcome(data, name, entries=()):
    try:
        found = read_file(data / "cases/files" / name, name, settings_for(name, entries))
    except InputError as error:
        return str(error)
    return found.values.dropna(subset="value")


def is_right(case, found):
    if case.file in CAUSES:
        return isinstance(found, str) and CAUSES[case.file] in found
    if isinstance(found, str):
        return False
    if case.file in AS_GOOD:
        return (len(found), found.value.sum()) == pytest.approx(AS_GOOD[case.file])
    stations = [case.station_id, OTHER_STATIONS.get(case.station_id)]
    own = found[found.station_id.isin(stations) & (found.variable == case.variable)]
    return (
        len(own) == int(case.rows)
        and (own.time.min(), own.time.max())
        == (*pd.to_datetime([case.first_time, case.last_time]),)
        and own.value.sum() == pytest.approx(float(case.sum), abs=1e-4)
    )


def test_every_case_gives_its_right_result_and_no_pasted_hint_a_wrong_one(data):
    cases = pd.read_csv(data / "cases/files/expected.csv", dtype=str).itertuples()
    found = {case: outcome(data, case.file) for case in cases}
    assert {case.file: str(got) for case, got in found.items() if not is_right(case, got)} == {}
    for case, message in found.items():
        if isinstance(message, str) and (hinted := entries_in(message)):
            entries = [FileSettings(**entry) for entry in hinted]
            assert isinstance(outcome(data, case.file, entries), str), case.file


def test_what_the_notes_add(data):
    assert set(outcome(data, "river_temperature.csv").variable) == {"level_m"}
    spanish = outcome(data, "headings_with_units.csv")
    assert spanish.value[spanish.variable == "discharge_m3s"].sum() == 20
