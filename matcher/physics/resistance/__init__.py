"""Resistance against speed: measured, estimated from the hull, and raised by shallow or narrow water."""
