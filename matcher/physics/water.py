"""Water at 15 °C (ITTC 2011), and the friction of a plate in it."""

from dataclasses import dataclass

import numpy as np

from matcher.physics.numerics import Array

GRAVITY = 9.80665
ATMOSPHERE = 101_325.0
VAPOUR_PRESSURE = 1700.0
LOWEST_REYNOLDS = 1e4


@dataclass(frozen=True)
class Water:
    density: float
    viscosity: float  # kinematic

    def cavitation_pressure(self, depth: float) -> float:
        """Static minus vapour pressure at a depth [Pa]."""
        return ATMOSPHERE + self.density * GRAVITY * depth - VAPOUR_PRESSURE

    def friction_coefficient(self, speed: Array, length: Array | float) -> Array:
        """The ITTC 1957 line, held at creeping speeds, where it has a pole."""
        reynolds = np.maximum(speed * length / self.viscosity, LOWEST_REYNOLDS)
        return 0.075 / (np.log10(reynolds) - 2) ** 2


FRESH = Water(density=1000.0, viscosity=1.1386e-6)
SEA = Water(density=1025.0, viscosity=1.1883e-6)
