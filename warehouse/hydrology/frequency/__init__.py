"""Annual maxima, their season and their distribution."""
