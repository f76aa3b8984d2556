CREATE VIEW pooling_groups AS
SELECT
    basin_id, group_id, series, is_pooled, is_served, discordancy, is_discordant
FROM store.pooling_groups;
