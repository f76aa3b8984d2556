"""The Hron rainfall-runoff model (Hlavčová et al. 2005) and its calibration."""
