import pandas as pd
import pytest

from warehouse.hydrology.frequency import gev


def test_gev_fits_agree_with_lmom(data):
    samples = pd.read_csv(data / "reference/lmoments/samples.csv").groupby("series_id").value
    expected = pd.read_csv(data / "reference/lmoments/quantiles.csv").query("distribution == 'gev'")
    assert expected.series_id.nunique() == 30
    for series_id, rows in expected.groupby("series_id"):
        curve = gev.fit(samples.get_group(series_id).to_numpy(), 5)
        assert curve.quantile(rows.return_period_years) == pytest.approx(rows.value, rel=1e-5)
