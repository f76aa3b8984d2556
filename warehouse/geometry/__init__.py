"""From outlines and grids to a basin's cells and descriptors."""
