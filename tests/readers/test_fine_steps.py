"""Steps of under an hour, and records whose step changes."""

import pandas as pd
import pytest

from tests.readers.reading import read, refusal


def table(heading, times, values):
    return f"time,{heading}\n" + "".join(f"{t},{v}\n" for t, v in zip(times, values, strict=True))


def every(step, count, start="2020-07-04 10:00"):
    return list(pd.date_range(start, periods=count, freq=step))


def hours(found):
    return dict(zip(found.time.dt.hour, found.value, strict=True))


def test_rain_is_summed_and_an_incomplete_hour_left_out():
    rain = [1, 2, 3, 4, 1, "", 1, 1, 0, 0, 0, 0.5, 9]
    assert hours(read(table("rain_mm", every("15min", 13), rain))) == {10: 10, 12: 0.5}


def test_flow_is_averaged_and_keeps_its_highest_value():
    found = read(table("flow_m3s", every("20min", 6), [1, 8, 3, 2, -9999, 4]))
    assert (hours(found), list(found.upper_m3s)) == ({10: 4, 11: 3}, [8, 4])
    assert found.flag.isna().all()


@pytest.mark.parametrize(
    ("start", "settings"), [("2020-07-04 00:30", {}), ("2020-07-04 03:30", {"stamped": "end"})]
)
def test_times_that_close_their_steps(start, settings):
    found = read(table("rain_mm", every("30min", 48, start), range(48)), **settings)
    assert list(found.value[:2]) == [0 + 1, 2 + 3]
    assert found.time[0] == pd.Timestamp(start).ceil("h")
    assert set(found.date_precision) == {"hour_end"}


def test_a_rolling_window_does_not_replace_an_hour_that_it_has_cut():
    content = table("flow_m3s", every("30min", 3, "2020-07-04 10:30"), [1, 2, 4])
    assert hours(read(content, rolling=True)) == {11: 3}


def test_a_rate_lasts_as_long_as_its_step():
    assert hours(read(table("Rain (mm/h)", every("15min", 4), [8, 0, 0, 4]))) == {10: 3}


def test_a_logger_that_is_set_to_a_finer_step():
    times = every("h", 14, "2020-07-04") + every("10min", 18, "2020-07-04 14:00")
    del times[-3]
    found = hours(read(table("rain_mm", times, [1] * 31)))
    assert found == dict.fromkeys(range(14), 1) | {14: 6, 15: 6}


def test_stamps_a_minute_off_the_hour_are_on_it():
    times = [f"2020-07-04 {clock}" for clock in ("09:59", "11:00", "12:01", "13:00")]
    assert hours(read(table("rain_mm", times, [1, 2, 3, 4]))) == {10: 1, 11: 2, 12: 3, 13: 4}


def test_days_before_hours_stay_days():
    times = every("D", 30, "2020-06-04") + every("h", 24, "2020-07-04")
    found = read(table("rain_mm", times, [20] * 30 + [1] * 24))
    assert found.groupby("resolution", observed=True).value.sum().tolist() == [600, 24]


def test_totals_of_several_hours_among_hours_are_not_used():
    times = every("3h", 16, "2020-07-02") + every("h", 24, "2020-07-04")
    found = read(table("rain_mm", times, [6] * 16 + [0] + [1] * 23))
    assert list(found.flag == "accumulated") == [True] * 16 + [False] * 24


def test_an_impossible_value_is_not_hidden_in_a_mean():
    assert hours(read(table("flow_m3s", every("30min", 2), [50, -2]))) == {10: -2}


def test_an_hour_takes_the_gravest_flag():
    rows = ["1,provisional", "1,suspect", "1,", "1,estimated"]
    assert list(read(table("level_m,flag", every("15min", 4), rows)).flag) == ["suspect"]


def test_a_clock_change_at_fine_steps():
    times = pd.date_range("2021-10-30", "2021-11-01", freq="15min", tz="Europe/Prague")[:-1]
    found = read(table("rain_mm", times.tz_localize(None), [1] * len(times)))
    assert list(found.value) == [4] * 49


def test_a_list_of_tips_is_refused():
    times = [f"2020-07-04 10:{minute:02}" for minute in (1, 3, 8, 20, 21, 47, 50)]
    assert "regular step" in refusal(table("rain_mm", times, [0.2] * 7))
