"""A hull's main dimensions, as far as its owner knows them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hull:
    """`mass` is the whole boat, laden. `length` and `beam` are one hull's, on the waterline."""

    mass: float | None = None
    length: float | None = None
    beam: float | None = None
    draught: float | None = None
    hulls: int = 1
    midship_coefficient: float | None = None
    wetted_area: float | None = None  # of all hulls
