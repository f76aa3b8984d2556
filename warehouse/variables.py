"""The variables that a record may hold, and the values that nature allows."""

RAIN = "precipitation_mm"
TEMPERATURE = "temperature_c"
TEMPERATURE_MIN = "temperature_min_c"
TEMPERATURE_MAX = "temperature_max_c"
PET = "pet_mm"
DISCHARGE = "discharge_m3s"
RUNOFF = "discharge_mm"
LEVEL = "level_m"
PEAK = "peak_m3s"

# Just beyond the world records. Dew makes evaporation slightly negative.
POSSIBLE = {
    RAIN: (0, 2000),
    TEMPERATURE: (-90, 60),
    TEMPERATURE_MIN: (-90, 60),
    TEMPERATURE_MAX: (-90, 60),
    PET: (-2, 40),
    DISCHARGE: (0, 400_000),
    RUNOFF: (0, 2000),
    PEAK: (0, 400_000),
    LEVEL: (-500, 7000),
}


TEMPERATURES = (TEMPERATURE, TEMPERATURE_MIN, TEMPERATURE_MAX)
FLOWS = (DISCHARGE, RUNOFF)
# These are summed over time, and the others averaged.
TOTALS = (RAIN, PET, RUNOFF)
