"""The settings of floodmark.toml. Each key's description is its documentation."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from warehouse.hydrology.regional.regression import czech, models
from warehouse.hydrology.runoff.criteria import LOSSES
from warehouse.hydrology.runoff.parameters import PARAMETERS, Range
from warehouse.readers.file_settings import FileSettings
from warehouse.section import Section, ZoneName, require_known
from warehouse.study.settings.alerts import Alert
from warehouse.study.settings.downloads import Download
from warehouse.study.settings.floods import DesignSettings, FrequencySettings
from warehouse.study.settings.refresh import RefreshSettings
from warehouse.study.settings.warning import WarningSettings

PRESENT = "present"

Month = Annotated[int, Field(ge=1, le=12, strict=True)]
NotNegative = Annotated[float, Field(ge=0)]


class CalendarSettings(Section):
    year_start_month: Month = 1
    """First month of the year for annual maxima. A year is named after the one it ends in."""
    timezone: ZoneName | None = Field(None, examples=["Europe/Berlin"])
    """The time zone of the daily records' days. By default that of [refresh], if it is set."""
    day_start_hour: int = Field(0, ge=-23, le=23, strict=True)
    """When a day of the rain record begins: 9 for 09:00 on its date, -15 for the day before."""


class WeatherSettings(Section):
    search_radius_km: float = Field(50, gt=0)
    """Gauges this near to the basin take part in interpolation."""
    distance_power: float = Field(2, ge=0, le=10)
    """Exponent of inverse-distance weights."""
    lapse_rate_c_per_km: float = Field(6.5, ge=0, le=12)
    """Fall of temperature with height."""
    elevation_zones: int = Field(5, ge=1, le=20)
    """Most zones of equal area for the snow model; a flat basin gets fewer."""
    monthly_pet_mm: tuple[Annotated[float, Field(ge=0, le=600)], ...] | None = Field(
        None,
        min_length=12,
        max_length=12,
        examples=[[8, 15, 35, 60, 90, 105, 110, 90, 55, 28, 10, 6]],
    )
    """Mean potential evaporation of each month from January, for days without a record."""


class CalibrationSettings(Section):
    start: date | None = Field(None, strict=True, examples=[date(1991, 1, 1)])
    """First day scored. By default, the first with flow after a year of warm-up."""
    end: date | None = Field(None, strict=True, examples=[date(2005, 12, 31)])
    """Last day scored; validation is what follows. By default, the middle of the flow record."""
    objective: dict[str, NotNegative] = {"nse": 1, "peak_bias": 0.05}
    """Weights of nse, kge, bias, peak_bias, absolute_error and autocorrelation, or one's name."""
    model: Literal["extended", "hron"] = "extended"
    """The paper's model is hron; extended adds five parameters, mostly for timing and snow."""
    generations: int = Field(300, ge=1, le=100_000)
    """Most generations of the evolutionary search."""
    parameters: dict[str, float | Range] = Field(
        {}, examples=[{"field_capacity_mm": [100, 167], "rain_factor": 1}]
    )
    """For any model parameter, a pair to bound it or a number to fix it."""

    @field_validator("objective", mode="before")
    @classmethod
    def _name_alone(cls, given: Any) -> Any:
        return {given: 1} if isinstance(given, str) else given

    @field_validator("objective")
    @classmethod
    def _criteria(cls, weights: dict[str, float]) -> dict[str, float]:
        require_known(weights, LOSSES, "criterion")
        if not any(weights.values()):
            raise ValueError("give at least one criterion a weight above 0")
        return dict(sorted(weights.items()))

    @field_validator("parameters")
    @classmethod
    def _possible(cls, chosen: dict[str, float | Range]) -> dict[str, float | Range]:
        possible = {parameter.name: parameter.possible for parameter in PARAMETERS}
        require_known(chosen, possible, "parameter")
        for name, value in chosen.items():
            low, high = value if isinstance(value, tuple) else (value, value)
            least, most = possible[name]
            if not least <= low <= high <= most:
                raise ValueError(f"{name} must lie from {least} to {most}, lower bound first")
        return dict(sorted(chosen.items()))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.start >= self.end:
            raise ValueError("start must come before end")
        return self


class SoilSettings(Section):
    field_capacity_limits_mm: Range | None = Field(None, examples=[[100, 167]])
    """What a soil map allows. A model calibrated outside these limits is untrusted."""

    @field_validator("field_capacity_limits_mm")
    @classmethod
    def _rising(cls, limits: Range) -> Range:
        if not 0 <= limits[0] < limits[1]:
            raise ValueError("give the lower limit first, and neither below 0")
        return limits


class EventSettings(Section):
    per_year: float = Field(2.5, gt=0, le=20)
    """Floods a year in the catalogue, where basins.csv gives no event_threshold_m3s."""
    months: tuple[Month, ...] = Field(tuple(range(1, 13)), min_length=1)
    """The season: months in which a flood must peak to count."""
    rain_share: float = Field(0.8, ge=0.5, le=1)
    """Share of the last five days' rain that makes a run of days the flood's cause."""
    largest_melt_share: float = Field(0.2, ge=0, le=1)
    """A flood with more snowmelt than this in its last five days' water is left out."""


class RegressionSettings(Section):
    model: str = "best"
    """For ungauged sites: best, a model in regression_skill, czech_power_law or czech_shifted."""

    @field_validator("model")
    @classmethod
    def _known(cls, model: str) -> str:
        require_known([model], ("best", *czech.EQUATIONS, *models.NAMES), "model")
        return model


class StormSettings(Section):
    count: int = Field(10_000, ge=1000, le=1_000_000)
    """Storms in the multi-event simulation."""
    largest_area_km2: float = Field(500, gt=0)
    """A larger basin is not simulated, since one storm does not cover it evenly."""
    method: Literal["extended", "mesef"] = "extended"
    """The paper's own is mesef; extended has smooth wetness, local storms and the day before."""

    @property
    def is_paper(self) -> bool:
        return self.method == "mesef"


class StormStatisticsSettings(Section):
    one_hour_maximum_mm: float | None = Field(None, gt=0, le=200, examples=[22])
    """Mean annual maximum of an hour's rain at a point. Give it with the next two keys."""
    depth_exponent: float | None = Field(None, gt=0, lt=1, examples=[0.35])
    """The mean annual maximum depth grows as the duration to this power."""
    depth_variation: float | None = Field(None, gt=0, le=1, examples=[0.3])
    """Coefficient of variation of the annual maximum depths."""
    mean_intensity_mm_per_hour: float | None = Field(None, gt=0, le=100, examples=[5])
    """Of storms at a point, with the next two keys. By default all three follow from the maxima."""
    mean_duration_hours: float | None = Field(None, ge=0.1, le=120, examples=[3])
    """Of the same storms."""
    storms_per_year: float | None = Field(None, ge=2, le=365, examples=[25])
    """How many storms those means describe."""
    areal_reduction: float | None = Field(None, gt=0, le=1, examples=[0.9])
    """Multiplies the rain. By default it follows area and duration; 1 for a forcing station."""


class SimulationSettings(Section):
    years: int = Field(1000, ge=50, le=100_000)
    """Years of stochastic rain for the index flood."""


class Scenario(Section):
    name: str = Field(min_length=1, examples=["new suburb"])
    """Its name in multi_event_quantiles."""
    basin_id: str | None = Field(None, examples=["mill"])
    """The one basin that it is for. By default, all."""
    rain_factor: float = Field(1, ge=0.1, le=5)
    """Multiplies every storm."""
    curve_number: float | None = Field(None, ge=30, le=100, examples=[85])
    """Replaces the basin's curve number, as event_models shows it."""
    reservoir: str | tuple[tuple[float, float], ...] | None = Field(
        None, examples=["reservoirs/dam.csv"]
    )
    """A table with storage_m3 and outflow_m3s, or a list of such pairs."""


class MethodSettings(Section):
    """The sections that a basin may override."""

    calendar: CalendarSettings = CalendarSettings()
    weather: WeatherSettings = WeatherSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    soil: SoilSettings = SoilSettings()
    events: EventSettings = EventSettings()
    warning: WarningSettings = WarningSettings()
    frequency: FrequencySettings = FrequencySettings()
    design: DesignSettings = DesignSettings()
    storms: StormSettings = StormSettings()
    storm_statistics: StormStatisticsSettings = StormStatisticsSettings()
    simulation: SimulationSettings = SimulationSettings()


class Settings(MethodSettings):
    regression: RegressionSettings = RegressionSettings()
    refresh: RefreshSettings = RefreshSettings()
    files: tuple[FileSettings, ...] = ()
    downloads: tuple[Download, ...] = ()
    alerts: tuple[Alert, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    basins: dict[str, MethodSettings] = {}

    @field_validator("scenarios")
    @classmethod
    def _named_once(cls, scenarios: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
        if len({PRESENT, *(scenario.name for scenario in scenarios)}) <= len(scenarios):
            raise ValueError(f"give each a name of its own, other than '{PRESENT}'")
        return scenarios

    @field_validator("downloads")
    @classmethod
    def _placed_once(cls, downloads: tuple[Download, ...]) -> tuple[Download, ...]:
        paths = [download.path.lower() for download in downloads]
        if shared := [path for path in paths if paths.count(path) > 1]:
            raise ValueError(f"two [[downloads]] have the path '{shared[0]}'. Give each its own")
        return downloads

    @field_validator("alerts")
    @classmethod
    def _addressed_once(cls, alerts: tuple[Alert, ...]) -> tuple[Alert, ...]:
        if len({alert.url for alert in alerts}) < len(alerts):
            raise ValueError("two [[alerts]] have the same url. Join them into one")
        return alerts

    @model_validator(mode="before")
    @classmethod
    def _basins_inherit(cls, given: dict[str, Any]) -> dict[str, Any]:
        if isinstance(refresh := given.get("refresh"), dict) and "timezone" in refresh:
            zone = {"timezone": refresh["timezone"]}
            given = given | {"calendar": _overlay(zone, given.get("calendar", {}), 1)}
        if not isinstance(basins := given.get("basins"), dict):
            return given
        shared = {name: given[name] for name in MethodSettings.model_fields if name in given}
        return given | {"basins": {key: _overlay(shared, own, 2) for key, own in basins.items()}}

    def on_record(self) -> dict[str, Any]:
        """What is not at its default. An address or a header might hold a secret."""
        secret = {"alerts": {"__all__": {"url", "headers"}}}
        given = self.model_dump(mode="json", exclude_defaults=True, exclude=secret)
        paths = [{"path": download.path} for download in self.downloads]
        return given | ({"downloads": paths} if paths else {})

    def section(self, kind: type[Section], basin_id: str) -> Section:
        """The section of this type as it applies to a basin."""
        sections = dict(self.basins.get(basin_id, self)).values()
        return next(section for section in sections if isinstance(section, kind))


def _overlay(shared: Any, own: Any, depth: int) -> Any:
    if not (depth and isinstance(shared, dict) and isinstance(own, dict)):
        return own
    return shared | {key: _overlay(shared.get(key), own[key], depth - 1) for key in own}
