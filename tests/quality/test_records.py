"""The checks of one station, on generated series with planted faults."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quality.review import Decision
from quality.spans import MOST_SPANS
from tests.helpers import record
from tests.quality.planted import check, flagged, series, spans

RAIN, FLOW, MEAN = "precipitation_mm", "discharge_mm", "temperature_c"
LOW, HIGH = "temperature_min_c", "temperature_max_c"
CLEAN = record()


def planted(variable, at, values):
    clean = CLEAN[variable].to_numpy().copy()
    clean[at : at + len(values)] = values
    return check(series(variable, clean))


def decide(first, last, accepts, variable=None):
    return Decision("s", variable, np.datetime64(first), np.datetime64(last), accepts, "why")


@pytest.mark.parametrize("seed", range(5))
def test_clean_records_have_no_findings(seed):
    clean = record(30, seed).drop(columns="date")
    found, issues = check(*(series(name, values.to_numpy()) for name, values in clean.items()))
    assert issues.empty
    assert found.is_used.all()


@pytest.mark.parametrize(
    ("variable", "values", "name", "positions", "is_used"),
    [
        (RAIN, [-0.1, 2500], "impossible", [0, 1], False),
        (FLOW, -np.arange(1.0, 1001), "impossible", range(1000), False),
        (MEAN, [np.inf], "impossible", [0], False),
        (RAIN, [7.7] * 5, "stuck", range(5), True),
        (FLOW, [9.0] * 10, "stuck", range(10), True),
        (MEAN, [3.33] * 10, "stuck", range(10), True),
        (FLOW, [1, 80, 0.95], "spike", [1], True),
        (FLOW, [8, 0.08, 7], "spike", [1], True),
        (MEAN, [15, -15, 14], "spike", [1], True),
        (RAIN, [600], "spike", [0], True),
        (FLOW, np.linspace(9, 2, 12).round(3), "straight_line", range(1, 11), True),
        (MEAN, np.linspace(-9, 2, 13).round(1), "straight_line", range(1, 12), True),
        (RAIN, np.linspace(3, 17, 10).round(1), "straight_line", range(1, 9), False),
    ],
)
def test_a_planted_fault_is_found_and_nothing_else(variable, values, name, positions, is_used):
    found, issues = planted(variable, 500, values)
    assert flagged(found, name) == [500 + position for position in positions]
    assert found.is_used.equals(is_used | (found.flag == ""))
    assert list(issues.check_name) == [name]


@pytest.mark.parametrize(
    "values", [[0.2, 150, 4, 1, 0.5], [0, 90, 0], [0.001] * 60, 20 * 0.97 ** np.arange(90)]
)
def test_flash_floods_droughts_and_recessions_are_left_alone(values):
    assert planted(FLOW, 500, values)[1].empty


def test_frost_is_a_temperature_and_an_hour_has_its_own_limit():
    assert check(series(MEAN, [-9.9]), series(RAIN, [600.0]))[1].empty
    assert list(check(series(RAIN, [600.0], "hour"))[0].flag) == ["impossible"]


def test_a_gap_ends_a_run():
    found, issues = planted(RAIN, 500, [7.7] * 4 + [np.nan] * 2 + [7.7] * 4)
    assert set(found.flag) == {""}
    assert spans(issues, "gap") == [("2001-05-19", "2001-05-20")]


def test_many_findings_make_few_rows_that_count_them_all():
    _, issues = planted(RAIN, 100, [-1, 0, 0] * 400)
    assert len(issues) == MOST_SPANS
    assert issues.message.str.split().str[0].astype(int).sum() == 400


def test_sentinels_give_a_span_and_no_observation():
    flags = [None, "sentinel", "sentinel", None]
    found, issues = check(series(RAIN, [1, np.nan, np.nan, 2], flag=flags))
    assert list(found.value) == [1, 2]
    assert list(issues.check_name) == ["sentinel"]
    assert spans(issues, "sentinel") == [("2000-01-02", "2000-01-03")]
    found, issues = check(series(RAIN, [np.nan], flag="sentinel"))
    assert (len(found), len(issues)) == (0, 1)


def test_the_files_own_flags_are_kept_and_two_of_them_are_not_used():
    flags = ["trace", "estimated", "provisional", "suspect", "rejected", "accumulated"]
    found, issues = check(series(RAIN, [0, 1, 2, 4, 8, 90], flag=flags))
    assert list(found.flag) == flags
    assert list(found.is_used) == [True] * 4 + [False] * 2
    assert set(issues.check_name) == set(flags[3:])


def test_a_day_twice_in_one_file():
    found, _ = check(series(RAIN, [1.0, 2]), series(RAIN, [1.0, 3]))
    assert list(zip(found.flag, found.is_used, strict=True)) == [("", True), ("conflict", False)]


def test_between_files_approved_wins_and_then_the_last_path():
    last = series(RAIN, [5.0, 6, 3], file="z.csv", flag=["provisional", None, None])
    found, issues = check(last, series(RAIN, [1.0, 2, 3]))
    assert list(found.value) == [1, 6, 3]
    assert list(found.source_file) == ["a.csv", "z.csv", "z.csv"]
    assert found.is_used.all()
    assert spans(issues, "files_disagree") == [("2000-01-01", "2000-01-02")]


def test_peaks_are_kept_apart_and_get_no_checks_of_shape():
    found, issues = check(
        series("peak_m3s", [5.0] * 12 + [900, 5, 0, -1], "annual"),
        series("peak_m3s", [7.0], "partial"),
        series("peak_m3s", [9.0], "partial"),
    )
    assert sorted(issues.check_name) == ["impossible", "same_date"]
    assert found[found.resolution == "partial"].query("is_used").value.tolist() == [9]


def test_a_minimum_above_the_maximum_spoils_the_days_mean():
    found, _ = check(series(LOW, [1.0, 9, 4]), series(HIGH, [5.0, 8, 4]), series(MEAN, [3, 8.5, 4]))
    assert list(found.is_used) == [True, False, True] * 3


def test_a_misdated_minimum_is_named():
    mean = CLEAN[MEAN].to_numpy()
    _, issues = check(series(LOW, mean - 3, start="1999-12-12"), series(HIGH, mean + 3))
    [message] = issues[issues.check_name == "shifted_temperature"].message
    assert "20 days later" in message


def test_complete_days_of_used_hours_give_daily_values():
    rain = np.tile([0.1, 0.3], 60)
    rain[30], rain[50] = np.nan, -1
    flags = np.where(np.arange(120) == 100, "suspect", None)
    found, issues = check(
        series(RAIN, rain, "hour", flag=flags),
        series(RAIN, [7.0], start="2000-01-04"),
        series("discharge_m3s", np.tile([1.0, 3], 12), "hour"),
    )
    days = found[found.resolution == "day"]
    assert list(zip(days.time.dt.day, days.value, days.flag, strict=True)) == [
        (1, 2, ""),
        (1, 4.8, ""),
        (4, 7, ""),
        (5, 4.8, "suspect"),
    ]
    assert sorted(issues.check_name) == ["gap", "impossible", "suspect"]


def test_midnight_closes_the_day_before_where_times_end_their_hours():
    rain = np.tile([0.0, 0.1], 24)
    rain[23] = 9
    hours = series(RAIN, rain, "hour", start="2000-01-01 01:00", date_precision="hour_end")
    found, _ = check(hours)
    days = found[found.resolution == "day"]
    assert list(zip(days.time.dt.day, days.value, strict=True)) == [(1, 10.1), (2, 1.2)]
    assert days.date_precision.isna().all()


def test_the_review_has_the_last_word_except_on_the_impossible():
    found, issues = check(
        series(LOW, [9.0, 9, -200, 1]),
        series(HIGH, [8.0, 8, 8, 8]),
        decisions=[
            decide("2000-01-02", "2000-01-04", True),
            decide(*["2000-01-04"] * 2, False, LOW),
        ],
    )
    low, high = found[found.variable == LOW], found[found.variable == HIGH]
    assert list(low.flag) == [
        "minimum_above_maximum",
        "accepted",
        "impossible",
        "rejected_in_review",
    ]
    assert list(low.is_used) == [False, True, False, False]
    assert list(high.is_used) == [False, True, True, True]
    assert list(issues[issues.source_file == "review.csv"].message) == ["why", "why"]


@given(
    st.lists(
        st.tuples(
            st.integers(0, 30),
            st.sampled_from([-1.0, 0, 1, 2.5, 400, np.nan]),
            st.sampled_from(["a.csv", "b.csv"]),
            st.sampled_from([None, "provisional", "rejected"]),
        ),
        min_size=1,
    ),
    st.sampled_from([RAIN, FLOW, MEAN, "level_m"]),
    st.randoms(),
)
def test_any_readings_give_one_value_a_day_whatever_their_order(rows, variable, random):
    def checked():
        days, values, files, flags = zip(*rows, strict=True)
        flags = np.where(np.isnan(values), "sentinel", np.array(flags, dtype=object))
        time = np.datetime64("2000-01-01") + np.array(days)
        return check(series(variable, values, file=files, time=time, flag=flags))

    found, issues = checked()
    assert list(found.time.dt.day - 1) == sorted({row[0] for row in rows if not np.isnan(row[1])})
    assert (found.is_used | (found.flag != "")).all()
    random.shuffle(rows)
    again, _ = checked()
    pd.testing.assert_frame_equal(found, again)
    assert set(found.flag) - {"", "provisional"} <= set(issues.check_name)


@given(st.lists(st.floats(0, 50), min_size=24, max_size=100))
def test_days_hold_the_rain_of_their_hours(values):
    found, _ = check(series(RAIN, values, "hour"))
    hours = found[found.resolution == "hour"].set_index("time").value.resample("D").sum()
    days = found[found.resolution == "day"].set_index("time").value
    assert days.to_numpy() == pytest.approx(hours[days.index].to_numpy(), abs=1e-9)
