"""From a picture or a table of efficiency to samples, and from samples to a fitted motor."""
