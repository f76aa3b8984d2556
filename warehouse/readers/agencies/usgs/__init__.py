"""The US Geological Survey, and the CAMELS-US data set that is drawn from it."""
