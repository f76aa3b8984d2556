"""Coordinate reference systems of files, and moving between them."""

from functools import lru_cache

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from pyproj.network import set_network_enabled

from warehouse.geometry.sources import File

DEGREES = CRS("EPSG:4326")


def crs_of(file: File, stated: str | None, fallback: str | None) -> CRS:
    """What the file states, else the basin's crs. It is never guessed."""
    text = stated or fallback
    if text is None:
        raise file.fault(
            "it states no coordinate reference system",
            "Export it with one, or fill in the basin's crs in basins.csv, such as EPSG:25832.",
        )
    try:
        crs = CRS(text)
        if crs.is_geographic or crs.is_projected:
            transformer(crs, DEGREES)
            return crs
    except ProjError:
        pass
    whose = "its crs" if stated else "the basin's crs"
    raise file.fault(
        f"{whose} '{text[:60]}' is not a known way to give places on the Earth",
        "Use one with a code, such as EPSG:25832.",
    )


@lru_cache(maxsize=32)
def transformer(source: CRS, target: CRS) -> Transformer:
    set_network_enabled(False)  # PROJ_NETWORK=ON would fetch datum grids
    return Transformer.from_crs(source.to_2d(), target.to_2d(), always_xy=True)
