"""The values of an elevation grid as metres."""

import numpy as np

from warehouse.geometry.rasters import Patch
from warehouse.geometry.sources import File
from warehouse.hydrology.base import Floats

LIMITS_M = (-500, 9000)
# With all other ground above this, an exact 0 is the fill value of a clipping tool.
CLEAR_OF_THE_SEA_M = 50
_METRES = (
    dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0)
    | dict.fromkeys(("ft", "foot", "feet", "us survey foot", "ftus"), 0.3048)
    | {"dm": 0.1, "cm": 0.01, "mm": 0.001}
)
_STATE_UNIT = "State it in a GeoTIFF, as with `gdal_edit -units m` or `-units ft`."


def heights_m(patch: Patch, file: File) -> Floats:
    heights = patch.values * _metres_per_unit(patch, file)
    heights[np.isin(patch.values, (32767, 65535))] = np.nan
    others = heights[np.isfinite(heights) & (heights != 0)]
    if others.size and others.min() > CLEAR_OF_THE_SEA_M:
        heights[heights == 0] = np.nan
    impossible = heights[(heights < LIMITS_M[0]) | (heights > LIMITS_M[1])]
    if impossible.size:
        raise file.fault(
            f"it has an elevation of {impossible[0]:g} m",
            "Give metres, or declare that value as the grid's nodata.",
        )
    return heights


def _metres_per_unit(patch: Patch, file: File) -> float:
    axes = patch.crs.axis_info
    if patch.unit:
        if patch.unit.lower() not in _METRES:
            raise file.fault(f"its unit '{patch.unit[:40]}' is unknown", _STATE_UNIT)
        return _METRES[patch.unit.lower()]
    if axes[-1].direction == "up":
        return axes[-1].unit_conversion_factor
    if "foot" in axes[0].unit_name.lower():
        # Such grids come with heights in feet and in metres.
        raise file.fault("its map is in feet, and its heights have no unit", _STATE_UNIT)
    return 1.0
