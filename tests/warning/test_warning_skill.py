"""The hindcast of the published sample study."""

import numpy as np
import pandas as pd

from tests.helpers import query, status
from tests.promises import assert_hindcast_is_sound
from warehouse.assets.warning.hindcast import measured


def test_every_method_is_scored_on_the_same_validation_days(demo):
    assert_hindcast_is_sound(demo, ["alder", "birch"])
    assert "ungauged" in status(demo, "cedar", "warning_skill").reason


def test_days_and_floods_equal_a_count_in_sql(demo):
    rows = query(
        demo,
        """SELECT days, hits + misses AS before_floods, count(*) AS counted_days,
            count(*) FILTER (peak > threshold_m3s + 1e-9) AS counted_before_floods
        FROM (SELECT basin_id, date, observed_m3s, max(observed_m3s) OVER four AS peak,
                count(observed_m3s) OVER four + count(precipitation_mm) OVER three AS known
            FROM model_states JOIN basin_rainfall USING (basin_id, date)
            WINDOW days AS (PARTITION BY basin_id ORDER BY date),
                three AS (days ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING),
                four AS (days ROWS BETWEEN 1 FOLLOWING AND 4 FOLLOWING))
        JOIN warning_skill USING (basin_id) JOIN calibrations c USING (basin_id)
        WHERE date > c.last_date AND known = 7 AND observed_m3s IS NOT NULL
        GROUP BY basin_id, method, days, hits, misses""",
    )
    assert len(rows) == 12
    assert rows.days.tolist() == rows.counted_days.tolist()
    assert rows.before_floods.tolist() == rows.counted_before_floods.tolist()


def test_evaporation_from_the_whole_records_normals_is_withheld():
    rain = pd.DataFrame({"date": pd.date_range("2000-01-01", periods=3), "precipitation_mm": 1.0})
    pet = pd.DataFrame({"pet_mm": [1.0, 2, 3], "source": ["record", "monthly_means", "oudin"]})
    zones = pd.DataFrame({"temperature_offset_c": [0.0], "area_share": [1.0]})
    weather = measured(rain, None, pet, zones)
    np.testing.assert_array_equal(weather.pet_mm, [1, np.nan, 3])
    assert (weather.temperature_c > 30).all()  # without temperature there is no snow
