"""What Dagster calls a study's assets, jobs and runs."""

from dataclasses import dataclass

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
        """Of a job, group, resource, schedule or sensor."""
        return f"{self.prefix}_{name}" if self.prefix else name
