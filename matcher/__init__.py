"""Motor, gear, propeller and battery matching for electric boats."""
