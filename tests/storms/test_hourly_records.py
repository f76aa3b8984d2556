import pandas as pd

from warehouse.assets.storms.hourly_floods import hourly_rain, whole_days
from warehouse.study.basin import Basin


def test_records_stamped_at_half_past_keep_their_values():
    times = pd.date_range("2020-01-01 05:30", periods=3, freq="h")
    records = pd.concat(
        pd.DataFrame({"time": times, "variable": name, "value": [1.0, 2, 3]})
        for name in ("precipitation_mm", "discharge_mm")
    )
    hours = whole_days(Basin("x", 10, *[None] * 6, {}), records)
    assert len(hours) == 24
    assert hours.rain[5:8].tolist() == hours.flow[5:8].tolist() == [1, 2, 3]
    assert hourly_rain(records).equals(hours.rain)
