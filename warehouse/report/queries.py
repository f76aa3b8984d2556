"""All that the report reads. A basin's page or sheet is redrawn when its rows here change."""


def _of_basins(view: str, columns: str = "", condition: str = "true") -> str:
    return f"SELECT {f'basin_id, {columns}' if columns else '*'} FROM {view} WHERE {condition}"


_CURVE = "return_period_years, discharge_m3s, lower_m3s, upper_m3s"
_EVIDENCE = (
    "year, number, date, lower_m3s, upper_m3s, peak_m3s, peak_ratio, source, is_used, reason"
)
# Beyond the design floods, the intervals would dwarf the observations.
_DRAWN = "is_default AND return_period_years <= 200"
# Rows come sorted by their columns, from the left.
_VIEWS = [
    ("basins", "name, area_km2, outlet_station_id, region_id"),
    ("basin_status", "product, status, reason", "status <> 'done'"),
    ("current_outlook",),
    ("forecast_outlooks", "members, lower_m3s, upper_m3s, yellow_m3s, orange_m3s, red_m3s"),
    ("forecast_hydrographs",),
    ("outlook_grid",),
    ("wetness_curves",),
    ("critical_soil_moisture", "", "duration_days IS NULL"),
    ("warning_skill",),
    ("model_states", "date, observed_m3s, simulated_m3s, water_input_mm"),
    ("model_skill",),
    ("model_checks",),
    ("flood_events", "peak_date, duration_days, rain_mm, daily_peak_m3s, soil_moisture_mm"),
    ("annual_maxima", "series, year, date, date_precision, discharge_m3s, is_used, reason"),
    ("flood_trends",),
    ("rainfall_seasonality", "month, share", "duration_days = 1"),
    ("rainfall_quantiles", "", _DRAWN),
    ("rainfall_plotting_positions",),
    ("flood_quantiles", "", f"{_DRAWN} AND series <> 'peak'"),
    ("flood_plotting_positions", "", "series <> 'peak'"),
    ("design_flood_evidence", _EVIDENCE),
    ("design_floods",),
    ("design_flood_hydrographs", "", "return_period_years IN (10, 100)"),
    ("design_flood_volumes",),
    ("gauge_floods",),
    ("regression_floods", f"{_CURVE}, is_extrapolated"),
    ("index_flood_quantiles", _CURVE),
    ("multi_event_quantiles",),
    (
        "design_hydrographs",
        "scenario, time_hours, discharge_m3s, verdict",
        "return_period_years = 100",
    ),
    ("index_floods",),
    ("index_flood_choices",),
    ("index_flood_methods", "method, reason", "reason IS NOT NULL"),
]
_STATIONS = """(
    SELECT basin_id, station_id FROM basin_gauges
    UNION SELECT basin_id, outlet_station_id FROM basins
)"""

OF_BASINS = {view[0]: _of_basins(*view) for view in _VIEWS} | {
    # Rounded, since the order of a sum varies from run to run.
    "synthetic_floods": """
        SELECT basin_id, rain_return_period_years, soil_moisture_mm,
            round(avg(rain_return_period_years / flood_return_period_years), 4) AS ratio
        FROM synthetic_floods GROUP BY ALL""",
    "daily_observations": """
        SELECT DISTINCT basin_id, variable, station_id, year, used, flagged
        FROM (
            SELECT variable, station_id, year(date) AS year,
                count(*) FILTER (is_used) AS used, count(flag) AS flagged
            FROM daily_observations GROUP BY ALL
        ) JOIN basin_gauges USING (station_id, variable)""",
    "quality_issues": f"""
        SELECT basin_id, severity, station_id, variable, first_date, last_date, message
        FROM quality_issues JOIN {_STATIONS} USING (station_id)""",
}

# A group of all the gauges would else be listed in full on each one's sheet.
_MOST_MEMBERS = 40
_ON_BOTH = (
    "basins",
    "design_floods",
    "design_flood_evidence",
    "design_flood_hydrographs",
    "design_flood_volumes",
    "gauge_floods",
    "regression_floods",
    "index_flood_quantiles",
    "index_flood_choices",
    "multi_event_quantiles",
    "basin_status",
)
OF_SHEETS = {name: OF_BASINS[name] for name in _ON_BOTH} | {
    "pooled_floods": _of_basins("pooled_floods"),
    "regional_priors": _of_basins("regional_priors"),
    "flood_findings": _of_basins("flood_findings", "first_date, message"),
    "plain_fits": _of_basins(
        "flood_quantiles",
        "series, distribution, method, return_period_years, discharge_m3s",
        "series <> 'simulated' AND return_period_years IN (10, 100)",
    ),
    "pooling_groups": f"""
        SELECT basin_id, member_id, years, is_discordant,
            group_id, series, gauges, station_years, h1, is_heterogeneous
        FROM (SELECT basin_id, group_id, series FROM pooling_groups WHERE is_served)
        JOIN regional_tests USING (group_id, series)
        JOIN (
            SELECT group_id, series, basin_id AS member_id, years, is_discordant
            FROM pooling_groups JOIN site_lmoments USING (basin_id, series) WHERE is_pooled
            QUALIFY row_number() OVER (
                PARTITION BY group_id, series ORDER BY years DESC, basin_id
            ) <= {_MOST_MEMBERS}
        ) USING (group_id, series)""",
    "review": f"""
        SELECT basin_id, station_id, first_date, last_date, variable, severity, message
        FROM quality_issues JOIN {_STATIONS} USING (station_id)
        WHERE check_name IN ('rejected_in_review', 'accepted')""",
    "source_files": f"""
        SELECT DISTINCT basin_id, source_file, sha256
        FROM (
            SELECT DISTINCT station_id, source_file FROM daily_observations
            UNION ALL SELECT DISTINCT station_id, source_file FROM hourly_observations
            UNION ALL SELECT DISTINCT station_id, source_file FROM peaks
            UNION ALL SELECT DISTINCT station_id, source_file FROM peak_thresholds
        )
        JOIN {_STATIONS} USING (station_id) LEFT JOIN source_files USING (source_file)""",
}
# These are read once, since a batch of basins would take as long as all of them.
SLOW = (
    "source_files",
    "pooling_groups",
    "daily_observations",
    "current_outlook",
    "synthetic_floods",
    "quality_issues",
    "review",
)
# Too long for a tuple a day.
SERIES = ("model_states",)
LAST_REFRESH = """
    SELECT floodmark_version, code_digest, library_versions, settings FROM refreshes
    WHERE status = 'published' ORDER BY refresh_id DESC LIMIT 1"""

OF_STUDY = {
    "warehouse_info": "FROM warehouse_info",
    "basins": """
        SELECT basin_id, name, area_km2, longitude, latitude,
            as_of, wetness_ratio, warning_level, model_verdict, today.note,
            forecast_issued, valid_until, discharge_m3s, lower_m3s, upper_m3s
        FROM (SELECT basin_id, name, area_km2, longitude, latitude FROM basins)
        JOIN current_outlook AS today USING (basin_id)
        LEFT JOIN (FROM design_floods WHERE return_period_years = 100) AS design USING (basin_id)
        ORDER BY basin_id""",
    "stations": """
        SELECT station_id, longitude, latitude FROM stations
        WHERE longitude IS NOT NULL
            AND station_id IN (SELECT station_id FROM basin_gauges WHERE role = 'interpolated')
        ORDER BY ALL""",
    "basin_cells": """
        SELECT longitude, latitude FROM basin_cells WHERE longitude IS NOT NULL
        ORDER BY hash(basin_id, cell) LIMIT 4000""",
    "refused": "SELECT message FROM quality_issues WHERE check_name = 'refused' ORDER BY ALL",
    "failed": """
        SELECT basin_id, product, reason FROM basin_status
        WHERE status = 'failed' AND product <> 'basins' ORDER BY ALL""",
    "downloads": "SELECT source_file, reason FROM downloads WHERE status = 'failed' ORDER BY ALL",
    "station_freshness": """
        SELECT station_id, variable, last_date, status FROM station_freshness
        WHERE status <> 'reporting' ORDER BY last_date DESC, station_id, variable""",
    "quality_issues": """
        SELECT severity, check_name, count(*) AS findings, count(DISTINCT station_id) AS stations,
            min(concat_ws(': ', station_id, message)) AS example
        FROM quality_issues WHERE check_name <> 'refused' GROUP BY ALL ORDER BY 1, 3 DESC, 2""",
    "gauge_means": """
        SELECT basin_id, area_km2, mean_m3s
        FROM gauge_means JOIN (SELECT basin_id, area_km2 FROM basins) USING (basin_id)
        WHERE mean_m3s > 0 AND area_km2 > 0 ORDER BY ALL""",
    "regression_coefficients": """
        SELECT role, coefficient FROM regression_coefficients
        WHERE region_id IS NULL AND target = 'index_flood' AND model = 'power_law_a'""",
    "regression_residuals": """
        SELECT basin_id, target, model, factorial_error, observed_m3s, cross_validated_m3s
        FROM (FROM regression_residuals WHERE region_id IS NULL)
        JOIN (FROM regression_skill WHERE region_id IS NULL AND is_best) USING (target, model)
        WHERE target IN ('index_flood', 'q10', 'q100') ORDER BY ALL""",
    "site_lmoments": """
        SELECT series, basin_id, l_skewness, l_kurtosis FROM site_lmoments ORDER BY ALL""",
    "basin_status": """
        SELECT product, min(status) AS status, reason FROM basin_status
        WHERE status <> 'done'
            AND product IN ('gauge_means', 'regression_residuals', 'site_lmoments')
        GROUP BY ALL ORDER BY count(*) DESC, reason""",
}
