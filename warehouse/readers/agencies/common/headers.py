"""What a file says about its stations."""

import math
import re
from collections.abc import Mapping

import pandas as pd

Header = dict[str, str | float]


def header(**facts: str | float | None) -> Header:
    """Only the facts that are known."""
    return {name: fact for name, fact in facts.items() if fact is not None and fact != ""}


def measure(text: object, *missing: float) -> float | None:
    """A header's number. One that cannot be read is left out: the values do not depend on it."""
    try:
        number = float(str(text).replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) and number not in missing else None


def degrees(text: str) -> float | None:
    """From degrees, minutes and seconds, north or east."""
    parts = [float(part.replace(",", ".")) for part in re.findall(r"\d+(?:[.,]\d+)?", text)]
    return round(parts[0] + parts[1] / 60 + parts[2] / 3600, 6) if len(parts) == 3 else None


def place(longitude: float | None, latitude: float | None) -> Header:
    """Both or neither. Databases write zeros, or metres, where they have no degrees."""
    if longitude is None or not latitude or abs(latitude) > 90:
        return {}
    return {"longitude": longitude, "latitude": latitude}


def described(facts: Mapping[str, str]) -> Header:
    """From texts under the keys name, longitude, latitude and elevation_m."""
    where = place(measure(facts.get("longitude")), measure(facts.get("latitude")))
    return header(name=facts.get("name"), elevation_m=measure(facts.get("elevation_m"))) | where


def last_rows(cells: pd.DataFrame, stations: pd.Series) -> dict[str, dict[str, str]]:
    """For formats that describe the station on every row."""
    return cells.set_axis(stations)[~stations.duplicated(keep="last").to_numpy()].to_dict("index")
