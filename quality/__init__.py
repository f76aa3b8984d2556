"""Flag functions and Great Expectations suites: frames in, findings out."""
