"""What Dagster calls a study's assets, jobs and runs."""

from dataclasses import dataclass
from typing import Any

import dagster as dg

# On the runs of a study's jobs, so that the command line finds where its history is kept.
STUDY_TAG, PREFIX_TAG = "floodmark/study", "floodmark/prefix"


@dataclass(frozen=True)
class Names:
    """A deployment has one space of asset keys, so each of its studies needs a prefix."""

    prefix: str = ""

    def key(self, asset: str) -> dg.AssetKey:
        return dg.AssetKey([self.prefix, asset] if self.prefix else asset)

    def of(self, name: str) -> str:
        """Of a job, group, schedule or sensor."""
        return f"{self.prefix}_{name}" if self.prefix else name

    @property
    def workspace(self) -> str:
        """The key of the study's one resource."""
        return self.of("workspace")

    def recalibrating(self, basins: bool | tuple[str, ...]) -> dict[str, Any]:
        """A run's configuration."""
        chosen = list(basins) if isinstance(basins, tuple) else basins
        return {"resources": {self.workspace: {"config": {"recalibrate": chosen}}}}
