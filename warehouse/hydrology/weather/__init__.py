"""From gauges to the weather of a basin."""
