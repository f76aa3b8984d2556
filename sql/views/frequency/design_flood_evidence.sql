CREATE VIEW design_flood_evidence AS
FROM store.design_flood_evidence
UNION ALL
-- A water year can have a flood on each side of the running year's start.
SELECT * EXCLUDE (is_sound) REPLACE (number + (
    SELECT count(*)::INTEGER FROM store.design_flood_evidence AS ended
    WHERE ended.basin_id = running.basin_id AND ended.year = running.year
) AS number)
FROM store.running_evidence AS running;
