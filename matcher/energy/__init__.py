"""Steady legs over the propulsion chain: the day, range and drivelines."""
