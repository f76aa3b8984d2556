"""Flood quantiles by multi-event simulation, after Jarosińska and Pierzga (2017)."""
