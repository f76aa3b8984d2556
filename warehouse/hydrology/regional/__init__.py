"""Regional frequency analysis by L-moments, after Hosking and Wallis (1997)."""
