CREATE VIEW design_floods AS
{{ parts.design_floods() }};
