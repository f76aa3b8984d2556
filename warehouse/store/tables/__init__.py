"""The user's records and the bookkeeping. Any other table is declared with its asset."""

from warehouse.store.tables.journal import (
    alert_outbox,
    basin_status,
    refresh_changes,
    refreshes,
    warehouse_info,
)
from warehouse.store.tables.records import (
    basin_products,
    checked_stations,
    file_headers,
    loaded_downloads,
    observation_blocks,
    observation_revisions,
    observations,
    peak_thresholds,
    quality_issues,
    reading_blocks,
    readings,
    rolling_windows,
    source_files,
)
from warehouse.store.tables.study import basin_cells, basins, stations
