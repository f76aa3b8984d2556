"""What is known of a basin from its outline and grids."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Geometry:
    """Plain values, so that it is stored as JSON. `notes` say why a descriptor is absent."""

    cells: dict[str, list[float]]
    descriptors: dict[str, float]
    notes: list[str]
