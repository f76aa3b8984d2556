"""Which study `floodmark ui` and `dg dev` serve."""

import os

from warehouse import shipped
from warehouse.errors import StudyError
from warehouse.study.folder import STUDY_VARIABLE, Folder
from warehouse.study.misplaced import not_a_study


def served_study() -> Folder:
    """The one that the environment names, or else the checkout's demo, written if need be."""
    if named := os.environ.get(STUDY_VARIABLE):
        if not (folder := Folder.at(named)).table("basins"):
            raise StudyError(f"{STUDY_VARIABLE}: {not_a_study(folder)}")
        return folder
    if not (checkout := shipped.ASSETS.parent).joinpath("pyproject.toml").is_file():
        raise StudyError(f"Set {STUDY_VARIABLE} to the study's folder.")
    if not (folder := Folder.at(checkout / "demo-study")).table("basins"):
        from warehouse.demo import study as sample

        sample.write(folder)
    return folder
