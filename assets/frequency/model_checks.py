"""Whether the runoff model may be trusted. The checks need its annual maxima."""

import pandas as pd

from warehouse.hydrology.runoff import checklist
from warehouse.store.columns import BASIN_ID
from warehouse.store.declare import boolean, number, text
from warehouse.study.settings.sections import SoilSettings

from ..mechanism.asset import per_basin
from ..runoff.basin_model import parameters_of
from .maxima import paired_peaks

CHECK_NAME = text("check_name", "What is checked.")
CHECK_COLUMNS = [
    boolean("is_essential", "Failing it makes the model untrusted; otherwise, caution."),
    number("value", "The figure that was checked.").or_null("if there is none"),
    boolean("passed", "Whether the model passed.").or_null("if it cannot be checked"),
    text("message", "The finding in words."),
]


@per_basin(
    "The checklist behind a model's verdict.", key=[BASIN_ID, CHECK_NAME], columns=CHECK_COLUMNS
)
def model_checks(
    model_skill: pd.DataFrame,
    model_parameters: pd.DataFrame,
    annual_maxima: pd.DataFrame | None,
    settings: SoilSettings,
) -> pd.DataFrame:
    validation = model_skill.set_index("period").reindex(["validation"]).iloc[0]
    parameters = parameters_of(model_parameters)
    capacity_mm = parameters.value["field_capacity_mm"]
    return pd.DataFrame(
        [
            checklist.validation_skill(validation.nse),
            checklist.volume_bias(validation.bias),
            checklist.peak_bias(*paired_peaks(annual_maxima, "simulated")),
            checklist.parameters_at_bounds(parameters.index[parameters.is_at_bound.fillna(False)]),
            checklist.field_capacity(capacity_mm, settings.field_capacity_limits_mm),
        ]
    )


def failed_checks(model_checks: pd.DataFrame) -> pd.DataFrame:
    """A check that could not be made has not failed."""
    return model_checks[~model_checks.passed.fillna(True).astype(bool)]
