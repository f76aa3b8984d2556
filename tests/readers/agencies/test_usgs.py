"""The USGS's formats and CAMELS-US, with readings worked by hand."""

import pytest

from tests.readers.agencies.reading import (
    FLOW,
    HIGH,
    LEVEL,
    LOW,
    MEAN,
    PEAK,
    RAIN,
    read,
    refusal,
    rows,
)
from tests.readers.agencies.samples import (
    CAMELS_FLOW,
    CAMELS_FORCING,
    USGS_DAILY,
    USGS_OGC,
    USGS_PEAKS,
    usgs_instants,
)


def test_usgs_daily():
    contents = read(USGS_DAILY)
    assert rows(contents, FLOW) == [
        "01000001 2001-02-01 2.8317 estimated",
        "01000001 2001-02-03 28.3168 provisional",
    ]
    assert rows(contents, LEVEL) == ["01000002 2001-02-01 3.048"]
    assert rows(contents, RAIN) == ["01000002 2001-02-01 12.7"]
    assert contents.values.agency_flag[0] == "A:e"
    assert contents.headers == {"01000001": {"name": "MILL CREEK AT TOWN, ME"}}


def test_usgs_comments_may_be_long():
    assert len(read("# another site\n" * 2000 + USGS_DAILY).values) == 4


def test_a_unit_at_odds_with_the_format_is_refused():
    assert "gives discharge_m3s in ft3/s" in refusal(USGS_DAILY, units={FLOW: "m3/s"})
    assert len(read(USGS_DAILY, units={FLOW: "cfs"}, columns={"Q": FLOW}).values) == 4


def test_hours_are_kept_apart_at_a_clock_change():
    values = read(usgs_instants("00:00\tEDT", "01:00\tEDT", "01:00\tEST")).values
    assert list(values.time.dt.hour) == [4, 5, 6]
    assert set(values.resolution) == {"hour"}


@pytest.mark.parametrize("second", ["02:30", "06:00"])
def test_other_steps_are_refused(second):
    message = refusal(usgs_instants("00:00\tEDT", f"{second}\tEDT"))
    assert "line 3" in message
    assert "daily or hourly" in message


def test_usgs_peaks():
    contents = read(USGS_PEAKS)
    assert rows(contents, PEAK) == [
        "01000001 1844-06-01 283.168 estimated",
        "01000001 1858-01-01 28.3168 bounded",
        "01000001 1939-01-01 2.8317 bounded",
        "01000001 1950-03-04 2.8317 rejected",
        "01000001 1951-03-04 2.8317 suspect",
        "01000001 1952-03-04 0",
    ]
    values = contents.values
    assert list(values.resolution) == ["historical"] * 2 + ["annual"] * 4 + ["historical"]
    assert list(values.date_precision.dropna()) == ["month", "year", "year", "month"]
    assert values.lower_m3s.dropna().round(2).to_dict() == {1: 28.32}
    assert values.upper_m3s.dropna().round(2).to_dict() == {2: 2.83}


def test_usgs_peaks_with_a_stage_alone_a_reservoir_and_a_highest_since():
    contents = read(
        """agency_cd|site_no|peak_dt|peak_va|peak_cd|gage_ht|gage_ht_cd|year_last_pk
USGS|1|1936-03-01|4000|7|||1850
USGS|1|1950-03-01|1000||10||
USGS|1|1951-03-01|||15||
USGS|1|1952-03-01|2000||20||
USGS|1|1953-03-01|1500||16|1|
USGS|1|1954-03-01|1200|6|14|6|
USGS|1|1955-03-01|||30||
""".replace("|", "\t")
    )
    stages = contents.values[contents.values.variable == LEVEL]
    limits = stages[["lower_m3s", "upper_m3s"]].fillna(0).round(1).to_numpy().tolist()
    assert limits == [[28.3, 56.6], [34.0, 0]]  # backwater and the old datum do not count
    assert rows(contents, PEAK)[-1] == "1 1954-03-01 33.9802 regulated"
    [span] = contents.thresholds
    assert (span["from_year"], span["to_year"], round(span["threshold_m3s"])) == (1851, 1949, 113)


def test_usgs_ogc():
    contents = read(USGS_OGC)
    assert rows(contents, FLOW) == [
        "01000001 2020-01-01 0.2832 provisional",
        "01000001 2020-01-02 2.8317 estimated",
    ]
    assert contents.headers == {"01000001": {"longitude": -70.5, "latitude": 44.25}}
    assert "further page" in contents.notes[0]


def test_camels():
    assert rows(read(CAMELS_FLOW), FLOW) == ["01000001 2000-01-01 2.8317 estimated"]
    contents = read(CAMELS_FORCING, "01000001_lump_cida_forcing_leap.txt")
    assert contents.values.set_index("variable").value.to_dict() == {RAIN: 1.5, LOW: -2, HIGH: 4}
    assert contents.headers == {"01000001": {"elevation_m": 133, "area_km2": 587}}
    repeated = read(CAMELS_FORCING.replace("-2.00", "4.00"))
    assert repeated.values.set_index("variable").value.to_dict() == {RAIN: 1.5, MEAN: 4}


def test_a_file_saved_again_as_csv_keeps_its_unit():
    saved = USGS_DAILY.partition("# The next")[0].replace("\t", ",")
    assert rows(read(saved), FLOW) == rows(read(USGS_DAILY), FLOW)
