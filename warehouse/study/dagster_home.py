"""The home of a study's own Dagster instance."""

import os
from pathlib import Path

import yaml

from warehouse import shipped
from warehouse.study.folder import Folder

LOCATION = "floodmark"
# Where `floodmark ui` serves the report and the Data Docs.
REPORT_URL_VARIABLE = "FLOODMARK_REPORT_URL"


def prepare(folder: Folder) -> Path:
    """Its settings are the checkout's, but for the storage, which is in the home by default."""
    settings = yaml.safe_load(shipped.DAGSTER_YAML.read_text(encoding="utf-8"))
    del settings["storage"]
    path, content = folder.dagster_home / "dagster.yaml", yaml.safe_dump(settings).encode()
    if not path.is_file() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}")  # another process may be reading or writing it
        draft.write_bytes(content)
        draft.replace(path)
    return folder.dagster_home
