"""The kinds of page: which panels each has, and its HTML."""

from collections.abc import Mapping
from functools import cache

import jinja2

from warehouse.report import answers, chart_json, files, flood_chart, words
from warehouse.report.panel import compose
from warehouse.report.panels import (
    attention,
    floods,
    frequency,
    hydrograph,
    index_flood,
    model,
    places,
    records,
    region,
    storms,
    warning,
    wetness,
)
from warehouse.report.rows import Row, Rows, values
from warehouse.report.sheet import answer, fit, origins, rivals, years
from warehouse.report.sheet.basis import Basis

OF_BASIN = {
    "Flood warning": (
        warning.hydrograph,
        warning.chances,
        warning.what_if,
        wetness.curves,
        wetness.critical,
        warning.skill,
    ),
    "Design floods": (
        frequency.design_curve,
        frequency.design_table,
        hydrograph.design,
        index_flood.estimates,
        frequency.daily_curves,
        frequency.rain_curves,
    ),
    "Storms and scenarios": (storms.curves, storms.hydrographs),
    "Runoff model": (model.hydrograph, model.checklist, model.skill),
    "Past floods": (floods.events, floods.seasons, floods.maxima),
    "Records": (records.coverage, records.findings),
}
OF_STUDY = {
    "Data": (attention.attention,),
    "Region": (region.scaling, region.predictions, region.lmoments),
}
# The width of A4 within the margins of sheet.css.
_SHEET_CHART = {"width": 686, "height": 360, "font": {"size": 11}}
_BESIDE_A_TABLE = {"width": 376, "height": 210}


def basin_page(rows: Rows, stamp: str, name: str) -> str:
    [basin], [today] = rows["basins"], rows["current_outlook"]
    return _template("basin.html").render(
        stamp=stamp,
        title=basin.name or basin.basin_id,
        basin=basin,
        sheet=files.sheet_of(name) if rows["design_floods"] else None,
        as_of=today.as_of,
        answers=answers.of_basin(rows),
        body=compose(OF_BASIN, rows),
    )


def sheet_page(rows: Rows, basis: Basis, stamp: str, page: str) -> str:
    [basin], design, evidence = rows["basins"], rows["design_floods"], rows["design_flood_evidence"]
    chart = flood_chart.chart(design, evidence)
    chart.layout |= _SHEET_CHART
    wave = hydrograph.design.draw(rows) if rows["design_flood_hydrographs"] else None
    if wave and wave.chart:
        wave.chart.layout |= _SHEET_CHART | _BESIDE_A_TABLE
    return _template("sheet.html").render(
        stamp=stamp,
        title=basin.name or basin.basin_id,
        basin=basin,
        page=page,
        headline=answers.design(rows).text,
        floods=frequency.flood_table(design),
        notes=answer.notes(design),
        chart=chart,
        caption=flood_chart.caption(evidence),
        hydrograph=wave,
        parts={
            "parameters": fit.parameters(rows, basis),
            "findings": years.findings(rows),
            "overrides": origins.overrides(rows, basis),
            "years": years.record(rows),
            "floods": years.floods(rows),
            "rivals": rivals.estimates(rows),
            "group": fit.pooling_group(rows, basis),
            "inputs": origins.versions(rows, basis),
        },
    )


def failure_page(title: str, cause: str) -> str:
    """In place of a page that could not be drawn, so that an older one is not taken for today's."""
    apology = answers.Answer("This page could not be drawn. The views are not affected.", cause)
    return _template("page.html").render(stamp="", title=title, answers=[apology])


def first_page(
    study: str, rows: Rows, names: Mapping[str, str], data_docs: str | None = None
) -> str:
    basins = rows["basins"]
    return _template("index.html").render(
        stamp="",  # it is redrawn every time
        title=study,
        data_docs=data_docs,
        info=rows["warehouse_info"][0],
        as_of=max(filter(None, values(basins, "as_of")), default=None),
        has_levels=any(basin.as_of or basin.warning_level for basin in basins),
        answers=[answers.of_study(basins)],
        map=(places.basin_map, places.basin_map.draw(rows)),
        basins=[
            (basin, names[basin.basin_id], _urgency(basin))
            for basin in sorted(basins, key=_urgency)
        ],
        body=compose(OF_STUDY, rows),
    )


def _urgency(basin: Row) -> int:
    """A level that cannot be told needs a look more than an all-clear does."""
    order = (*answers.WARNINGS, None, "none")
    is_unwatched = basin.as_of is None and basin.warning_level is None
    return len(order) if is_unwatched else order.index(basin.warning_level)


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("warehouse.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies["json.dumps_function"] = chart_json.dumps
    environment.policies["json.dumps_kwargs"] = {}
    environment.globals["words"] = words
    return environment.get_template(name)
