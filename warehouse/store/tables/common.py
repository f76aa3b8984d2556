"""Columns that mean the same in every table."""

from warehouse.store.declare import date, integer, number, text

# Rounding can leave an emptied store a hair below zero.
ZERO = -1e-9

basin_id = text("basin_id", "The basin's id in basins.csv.")
station_id = text("station_id", "The station's id in its records.")
variable = text("variable", "What was measured, with its unit: precipitation_mm and so on.")
source_file = text("source_file", "The file, relative to the study folder.")
day = date("date", "The day.")
longitude = number("longitude", "Degrees east, WGS 84.", -180, 180)
latitude = number("latitude", "Degrees north, WGS 84.", -90, 90)
elevation_m = number("elevation_m", "Height above sea level.")
duration_days = integer("duration_days", "Length of the rain.", 1, 5)
return_period_years = number("return_period_years", "One over the annual chance of exceedance.", 1)
soil_moisture_mm = number("soil_moisture_mm", "The model's soil moisture at the day's end.", ZERO)
snow_mm = number("snow_mm", "Water in the snowpack, averaged over the basin.", ZERO)
