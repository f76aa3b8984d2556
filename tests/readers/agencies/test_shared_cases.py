"""The agencies' codes in the shared cases, with the results that their README states."""

import pytest

from tests.readers.agencies.reading import FLOW, PEAK, RAIN, read, rows


@pytest.fixture
def case(data):
    return lambda name, **settings: read(
        (data / "cases/agency-codes" / name).read_bytes(), **settings
    )


def test_a_stage_is_no_discharge(case):
    contents = case("usgs_ogc_peaks.json")
    assert rows(contents, PEAK) == ["02238500 1954-01-11 30.0159 regulated"]
    assert list(contents.values.agency_flag) == ["6"]


def test_regulation_and_towns_are_flagged(case):
    flags = case("usgs_regulated.txt").values.flag
    assert list(flags == "regulated") == [False, True, True]


def test_columns_chooses_between_two_sensors(case):
    assert "b" * 32 in case("usgs_two_series.json").notes[0]
    chosen = case("usgs_two_series.json", columns={"b" * 32: FLOW}).values
    assert chosen.time.is_unique
    assert list(chosen.value) == pytest.approx([110 * 0.3048**3] * 3)


def test_imgw_total_of_several_days(case):
    found = rows(case("imgw_Z.csv"), RAIN)[:2]
    assert found == ["249180020 2023-09-01 1", "249180020 2023-09-04 120 accumulated"]


def test_hubeau_codes(case):
    assert list(case("hubeau_codes.json").values.flag) == ["provisional", "estimated", "estimated"]
