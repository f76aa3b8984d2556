"""Every fourth British basin loses its peaks, and must get them back from its descriptors."""

import numpy as np
import pandas as pd
import pytest

import warehouse
from tests.helpers import copy_study, query


@pytest.fixture(scope="module")
def stripped(data, tmp_path_factory):
    """Those basins' design floods, beside their own GEV's from 20 years or more."""
    study = copy_study(data, "uk-peaks", tmp_path_factory.mktemp("ungauged"))
    hidden = sorted(pd.read_csv(study / "basins.csv", dtype=str).basin_id)[::4]
    peaks = pd.read_csv(study / "peaks/annual.csv", dtype=str)
    peaks[~peaks.station_id.isin(hidden)].to_csv(study / "peaks/annual.csv", index=False)
    assert warehouse.refresh(study).problems == ()
    own = pd.read_csv(data / "reference/lmoments/uk_gev.csv", dtype={"station_id": str})
    gauged = query(
        study, "FROM design_floods WHERE method = 'at_site' AND return_period_years = 100"
    )
    gauged = gauged.merge(own, left_on="basin_id", right_on="station_id")
    assert len(gauged) > 650
    np.testing.assert_allclose(gauged.discharge_m3s, gauged.q100, rtol=1e-5)
    own = own[own.station_id.isin(hidden) & (own.years >= 20)]
    found = query(study, "FROM design_floods")
    assert set(found.basin_id) >= set(hidden)
    return found.merge(own, left_on="basin_id", right_on="station_id")


@pytest.mark.parametrize(("period", "largest_error"), [(10, 1.45), (100, 1.58)])
def test_error_and_coverage(stripped, period, largest_error):
    rows = stripped[stripped.return_period_years == period]
    own = rows[f"q{period}"]
    assert np.exp(np.sqrt(np.mean(np.log(rows.discharge_m3s / own) ** 2))) <= largest_error
    assert 0.85 <= own.between(rows.lower_m3s, rows.upper_m3s).mean() <= 0.95
