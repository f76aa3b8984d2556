"""Potential evaporation where there is no daily record of it."""

import numpy as np

from warehouse.hydrology.base import Days, Floats, day_of_year, months

DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
CHANGE_PER_DEGREE = 0.1
LATENT_HEAT_MJ_PER_KG = 2.45
_SOLAR_CONSTANT_MJ = 0.0820 * 24 * 60


def from_monthly_means(
    dates: Days, daily_means_mm: Floats, temperature_anomaly_c: Floats
) -> Floats:
    """HBV's rule: the month's mean, a tenth more for each degree above normal, at most double."""
    factor = np.clip(1 + CHANGE_PER_DEGREE * np.nan_to_num(temperature_anomaly_c), 0, 2)
    return daily_means_mm[months(dates) - 1] * factor


def oudin(dates: Days, temperature_c: Floats, latitude: float) -> Floats:
    """Oudin et al. (2005): Ra / λ · (T + 5) / 100 in mm a day, and nothing below -5 °C."""
    radiation = extraterrestrial_radiation_mj(dates, latitude)
    return radiation / LATENT_HEAT_MJ_PER_KG * np.maximum(temperature_c + 5, 0) / 100


def extraterrestrial_radiation_mj(dates: Days, latitude: float) -> Floats:
    """Ra for each m² and day, as in Allen et al. (1998), polar day and night included."""
    season = 2 * np.pi * day_of_year(dates) / 365
    phi, declination = np.radians(latitude), 0.409 * np.sin(season - 1.39)
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))
    exposure = sunset * np.sin(phi) * np.sin(declination)
    exposure += np.cos(phi) * np.cos(declination) * np.sin(sunset)
    return _SOLAR_CONSTANT_MJ / np.pi * (1 + 0.033 * np.cos(season)) * np.maximum(exposure, 0)
