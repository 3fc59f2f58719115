"""Models on arrays, in SI. Nothing here knows a file, a unit string or a screen."""
