"""Flood warning from soil moisture, after Hlavčová et al. (2005)."""
