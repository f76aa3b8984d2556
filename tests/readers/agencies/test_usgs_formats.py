"""The USGS's further formats give what its RDB gives."""

import json

import pandas as pd
import pytest

from tests.readers.agencies import usgs_samples as samples
from tests.readers.agencies.reading import FLOW, LEVEL, RAIN, read, read_whole, refusal, rows
from warehouse.readers.agencies import usgs_ogc, usgs_peaks
from warehouse.readers.sheets.source import Source


@pytest.mark.parametrize(
    "content",
    [samples.WATSTORE, samples.PEAKS_FROM_R, samples.OGC_PEAKS],
    ids=["cards", "r", "api"],
)
def test_peaks_reach_the_design_floods_as_those_in_rdb_do(content):
    found, expected = read(content, date_format="%m/%d/%Y"), read(samples.PEAKS_RDB)
    pd.testing.assert_frame_equal(found.values, expected.values)
    assert len(found.values) == 9
    assert found.thresholds == expected.thresholds != []
    assert usgs_peaks.FORMAT in found.format


def test_watstore_describes_the_station():
    facts = {"name": "MILL CREEK AT TOWN, ME", "longitude": -70.5, "latitude": 44.25}
    assert read(samples.WATSTORE).headers["01000001"] == facts | {
        "area_km2": pytest.approx(259, abs=0.01)
    }


def test_watstore_s_daily_values_are_no_peaks():
    daily = samples.WATSTORE.replace("Y01000001", "201000001                   0006000003")
    assert "daily values" in refusal(daily)


def test_stages_alone_are_no_peaks():
    stages = json.dumps({"features": [samples.ogc_peak("1950-03-01", 10, stage=True)]})
    assert "no peak discharges" in refusal(stages)


def test_the_pages_of_peaks_are_followed():
    assert usgs_ogc.recognises(Source("", "", samples.OGC_PEAKS.encode()))
    assert not usgs_ogc.recognises(Source("", "", samples.FROM_WATERDATA.encode()))


def test_a_peak_whose_date_was_lost_is_not_dropped():
    assert "line 2: '5000' has no date" in refusal(samples.PEAKS_FROM_R.replace("1889-00-00", "NA"))


@pytest.mark.parametrize(
    "content",
    samples.SAME_DAYS,
    ids=["python", "r", "waterdata", "json", "xml"],
)
def test_ice_is_a_gap_and_a_dry_river_is_zero(content):
    assert rows(read(content), FLOW) == [
        "01000001 2022-01-01 2.8317 estimated",
        "01000001 2022-01-03 0 provisional",
    ]


def test_a_dry_channel_has_no_level():
    content = "agency_cd|site_no|datetime|1_00060_00003|2_00065_00003\nUSGS|1|2020-01-01|Dry|Dry\n"
    contents = read(content.replace("|", "\t"))
    assert (rows(contents, FLOW), rows(contents, LEVEL)) == (["1 2020-01-01 0"], [])


def test_a_user_s_own_column_is_kept_and_a_mapped_one_keeps_its_unit():
    contents = read(samples.FROM_PYTHON, columns={"00060_Mean": FLOW})
    assert rows(contents, RAIN)[0] == "01000001 2022-01-01 1.5"
    assert rows(contents, FLOW)[0] == "01000001 2022-01-01 2.8317 estimated"


def test_instants_are_averaged_to_hours_in_utc():
    points = [
        (f"2022-01-01T00:{m}:00.000-05:00", q, "A") for m, q in (("00", "100"), ("30", "300"))
    ]
    renamed = "site_no,dateTime,Flow_Inst,Flow_Inst_cd,tz_cd\n"
    renamed += "01000001,2022-01-01 05:00:00,100,A,UTC\n01000001,2022-01-01 05:30:00,300,A,UTC\n"
    for content in (samples.waterservices("00000", *points), renamed):
        assert rows(read_whole(content), FLOW) == ["01000001 2022-01-01 05:00:00 5.6634"]


def test_the_latest_instant_alone_is_no_day():
    latest = samples.waterservices("00000", ("2022-01-01T10:00:00.000-05:00", "100", "P"))
    assert list(read(latest).values.resolution) == ["hour"]
