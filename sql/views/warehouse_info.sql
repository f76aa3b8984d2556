CREATE VIEW warehouse_info AS
SELECT
    format_version, floodmark_version, published_at
FROM store.warehouse_info;
