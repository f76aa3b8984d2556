"""What a column's heading means: its name without case or spaces, and its unit."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from warehouse import variables
from warehouse.readers.vocabulary import folded

IGNORE = "ignore"
EVERY_OTHER = "*"


class Heading(NamedTuple):
    name: str
    unit: str | None


def _aliases(**spellings: str) -> dict[str, str]:
    return {alias: name for name, words in spellings.items() for alias in (name, *words.split())}


# Where a table has several, the earlier wins: "Station" often holds a name beside an id.
ROLES = _aliases(
    station_id="stationid stations_id station_no station_number station_code site_id site_no "
    "gauge_id gage_id station site gauge id",
    date="datum fecha data dates datetime date_time timestamp time_stamp peak_date dato yyyymmdd "
    "дата",
    time="zeit uhrzeit heure hora ora tid klokkeslett cas hhmm время",
    year="yr yyyy jahr annee ano rok years yy anio anno jaar leto godina год",
    water_year="wy wateryear water_yr hydrological_year hydrologic_year hydro_year "
    "hydrologisches_jahr abflussjahr ano_hidrologico annee_hydrologique rok_hydrologiczny",
    month="mon mo mm mnth monat mois mes months mese maand manad maned mesic mesiac miesiac mesec "
    "месяц",
    day="dd dy tag jour dia days giorno dag den dzien dan день",
    day_of_year="doy julian_day jday yday",
    hour="hr hh stunde hodina godzina timme",
    minute="min mi mn minutes minuto minuten",
    variable="parameter element param parametro variable_name",
    value="wert values messwert valor valeur valore varde verdi hodnota wartosc",
    unit="units einheit unidad unidade unite enhet",
    agency_flag="flag quality qualifier quality_code quality_flag",
    kind="",
    from_year="",
    to_year="",
)
# Each stands for the variable of that name in whichever unit, or for its nearest relative.
QUANTITIES = _aliases(
    precipitation="precip prcp prec ppt rain rainfall niederschlag niederschlagshohe pluie "
    "precipitations p rr",
    temperature="temp tmean tavg tas air_temperature temperatur t",
    temperature_min="tmin t_min min_temperature min_temp temp_min minimum_temperature tn",
    temperature_max="tmax t_max max_temperature max_temp temp_max maximum_temperature tx",
    pet="pe et0 eto etp evaporation evapotranspiration potential_evaporation "
    "potential_evapotranspiration",
    discharge="flow streamflow runoff river_flow abfluss durchfluss debit caudal qobs q",
    level="stage water_level gauge_height gage_height wasserstand h",
    peak="peak_flow peak_discharge peak_streamflow amax qmax hq maximum_flow max_flow "
    "maximum_discharge max_discharge",
    lower="",
    upper="",
    threshold="",
)
# The columns of stations.csv, basins.csv and cells.
LISTED = _aliases(
    station_id="station stationid station_no station_number site_no site_id",
    basin_id="basin basinid catchment catchment_id",
    name="station_name basin_name",
    longitude="lon long lng",
    latitude="lat",
    x="easting",
    y="northing",
    crs="",
    outlet_station_id="outlet outlet_station",
    forcing_station_id="forcing_station",
    area_km2="area catchment_area drainage_area",
    elevation_m="elevation elev altitude",
    length_km="length",
    slope_pct="slope",
    bankfull_m3s="bankfull",
    event_threshold_m3s="event_threshold",
)
MEASURES = (*variables.POSSIBLE, "lower_m3s", "upper_m3s", "threshold_m3s")
# All that the `columns` of [[files]] can say of a heading.
MEANINGS = {*MEASURES, *ROLES.values(), *LISTED.values(), "issued", "member", IGNORE}
_FILLERS = re.compile(
    r"^((daily|hourly|annual|mean|average|avg|total|observed|instantaneous|river)_)+"
    r"|_(mean|avg|sum|total|obs)$"
)
# What labels a row or column that sums up the others.
SUMMARY = re.compile(
    r"(?i)((sub)?total[e]?|sum|summe|suma|somme|mean|mittel|average|avg|m[eé]di[ao]|promedio|"
    r"moyenne|(m[ií]n|m[aá]x)(imum|im[ao])?)\b"
)


@lru_cache(maxsize=10_000)
def snake(text: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", folded(text)))


def readings_of(heading: str) -> Iterator[Heading]:
    """Each way to split it into a name and a unit, the longest name first."""
    heading = heading[:200]
    if bracketed := re.fullmatch(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]\W*", heading, re.S):
        yield Heading(snake(bracketed[1]), bracketed[2].strip())
        return
    yield Heading(snake(heading), None)
    for gap in reversed(list(re.finditer(r"[\s_,/]+(in\s+(?=\S))?|(?=°)", heading))):
        yield Heading(snake(heading[: gap.start()]), heading[gap.end() :])


def bare(heading: str) -> str:
    """Its name without what stands in brackets."""
    return next(readings_of(heading)).name


def quantity_of(variable: str) -> str:
    return variable.rpartition("_")[0]


def meaning(columns: Mapping[str, str], heading: str) -> str | None:
    """What the `columns` of [[files]] say of a heading, written with or without its brackets."""
    return chosen(columns, heading, bare(heading)) if columns else None


def quantity(name: str) -> str | None:
    found = QUANTITIES.get(name) or QUANTITIES.get(_FILLERS.sub("", name))
    return None if "river" in name and found not in ("discharge", "level", "peak") else found


def chosen(setting: Mapping[str, str], *names: str) -> str | None:
    """What a [[files]] table says for the first of these names, in any case or spacing."""
    exact = (setting[name] for name in names if name in setting)
    loose = (
        value for name in names for key, value in setting.items() if snake(key) == snake(name) != ""
    )
    return next(exact, None) or next(loose, None)
