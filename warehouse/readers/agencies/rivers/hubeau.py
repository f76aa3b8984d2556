"""Daily mean discharges from France's Hub'Eau hydrometry API (obs_elab), as JSON or a table."""

import pandas as pd

from warehouse.readers.agencies.common import documents
from warehouse.readers.agencies.common.cells import dates, numbers
from warehouse.readers.agencies.common.headers import last_rows, measure, place
from warehouse.readers.agencies.common.layouts import Table
from warehouse.readers.agencies.common.series import gathered, series
from warehouse.readers.agencies.common.tables import Column, TableFormat
from warehouse.readers.contents import Contents, Flag
from warehouse.readers.sheets.source import Source
from warehouse.variables import DISCHARGE

# In versions 2 and 1 of the service.
_DAILY_MEAN = ("QmnJ", "QmJ")
_WANTED = "daily mean discharges (QmnJ)"
_CODES = ("statut", "qualification", "methode")
_FIELDS = [
    *("code_site", "code_station", "longitude", "latitude"),
    *("grandeur_hydro_elab", "date_obs_elab", "resultat_obs_elab"),
    *(f"code_{name}" for name in _CODES),
]
_MEANINGS = {
    "statut=0": Flag.PROVISIONAL,  # not validated
    "statut=4": Flag.PROVISIONAL,  # raw
    "statut=8": Flag.PROVISIONAL,  # corrected
    "statut=12": Flag.PROVISIONAL,  # pre-validated
    "qualification=12": Flag.SUSPECT,  # doubtful
    "methode=4": Flag.ESTIMATED,  # reconstructed
    "qualification=30": Flag.ESTIMATED,
    "methode=12": Flag.ESTIMATED,
}


def _stations(cells: pd.DataFrame | Table) -> pd.Series:
    """A site's own series, drawn from its stations in turn, has no station code."""
    return cells["code_station"].mask(cells["code_station"].isin(["", "NA"]), cells["code_site"])


def _codes(cells: pd.DataFrame | Table) -> pd.Series:
    status, quality, method = (f"{name}=" + cells[f"code_{name}"] for name in _CODES)
    return status + "," + quality + "," + method


def _daily_means(table: Table) -> Table:
    table = table.holding(table.cells[table["grandeur_hydro_elab"].isin(_DAILY_MEAN)])
    if table.cells.empty:
        raise table.source.fault(None, f"it holds no {_WANTED}", "Fetch those, or remove the file.")
    return table.plus(station=_stations(table), codes=_codes(table))


FORMATS = [
    TableFormat(
        name="Hub'Eau",
        needs=["resultat_obs_elab", "date_obs_elab", "grandeur_hydro_elab", "code_station"],
        delimiters=";,",
        prepare=_daily_means,
        times=lambda table: table.days("date_obs_elab"),
        columns=[Column("resultat_obs_elab", DISCHARGE, "l/s", codes="codes")],
        station="station",
        facts={"longitude": "longitude", "latitude": "latitude"},
        missing=["NA"],
        meanings=_MEANINGS,
        decimal_comma=True,
    )
]


def recognises(source: Source) -> bool:
    signs = ('"resultat_obs_elab"', "hubeau.eaufrance.fr/api")
    return any(documents.mentions(source, sign, '"data"') for sign in signs)


def read(source: Source) -> Contents:
    document = documents.parsed(source)
    listed = documents.items(source, document.get("data"), _FIELDS)
    cells = listed[listed.grandeur_hydro_elab.isin(_DAILY_MEAN)]
    stations = _stations(cells)
    flows = series(
        source,
        numbers(source, cells.resultat_obs_elab),
        DISCHARGE,
        "l/s",
        codes=_codes(cells),
        meanings=_MEANINGS,
        station_id=stations,
        time=dates(source, cells.date_obs_elab, "%Y-%m-%d"),
    )
    values = gathered(source, [flows] if len(cells) else [], _WANTED)
    headers = {
        station: place(measure(row["longitude"]), measure(row["latitude"]))
        for station, row in last_rows(cells, stations).items()
    }
    others = sorted(set(listed.grandeur_hydro_elab) - set(_DAILY_MEAN))
    notes = [f"{quantity} is passed over." for quantity in others]
    if document.get("next"):
        notes.append(documents.FIRST_PAGE)
    return Contents("Hub'Eau", values, headers, notes=notes)
