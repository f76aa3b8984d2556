"""The elements and flags of the Global Historical Climatology Network."""

import pandas as pd

from warehouse import variables
from warehouse.readers.agencies.common.series import flags, gathered
from warehouse.readers.contents import Flag
from warehouse.readers.sheets.source import Source

STATION = r"[A-Z]{2}[A-Z0-9][A-Za-z0-9_-]{8}"
MULTI_DAY_RAIN = "MDPR"
ELEMENTS = {
    "PRCP": variables.RAIN,
    MULTI_DAY_RAIN: variables.RAIN,
    "TAVG": variables.TEMPERATURE,
    "TMIN": variables.TEMPERATURE_MIN,
    "TMAX": variables.TEMPERATURE_MAX,
}
# P is "missing, presumed zero".
_MEASUREMENTS = {"T": Flag.TRACE, "P": Flag.ESTIMATED}


def flag_columns(element: str, codes: pd.Series) -> dict[str, pd.Series]:
    """From "measurement,quality,source". Any quality code is a failed check."""
    flag = flags(codes.str.replace(",.*", "", regex=True), _MEASUREMENTS)
    if element == MULTI_DAY_RAIN:
        flag[:] = Flag.ACCUMULATED.value
    flag = flag.mask(codes.str.match(r"[^,]*,[^,]"), Flag.REJECTED.value)
    return {"flag": flag, "agency_flag": codes.mask(codes.str.strip(",") == "")}


def together(source: Source, parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Where a total over several days ends on a day with its own rain, only that is kept."""
    ordered = [parts[element] for element in ELEMENTS if element in parts]
    values = gathered(source, ordered, "precipitation or air temperature")
    repeated = values.duplicated(["station_id", "variable", "time"])
    return values[~(repeated & (values.flag == Flag.ACCUMULATED))].reset_index(drop=True)
