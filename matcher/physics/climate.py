"""A cabin that a heat pump keeps at its temperature."""

from dataclasses import dataclass

# Jacobs 2015, 3.3.3: the coefficient of performance against the temperature difference [K], for 20 °C inside.
MILD, HARSH = (10.0, 3.3), (28.3, 2.3)


@dataclass(frozen=True)
class Cabin:
    heat_loss: float  # W/K
    inside: float
    outside: float
    heat_gain: float = 0.0  # from the sun, people and equipment
    given_cop: float | None = None

    @property
    def heating(self) -> float:
        """The heat to bring in; negative for cooling."""
        return self.heat_loss * (self.inside - self.outside) - self.heat_gain

    @property
    def lift(self) -> float:
        """The temperature difference that the heat is pumped against."""
        return max((self.inside - self.outside) * (1 if self.heating >= 0 else -1), 0.0)

    @property
    def cop(self) -> float:
        if self.given_cop:
            return self.given_cop
        slope = (HARSH[1] - MILD[1]) / (HARSH[0] - MILD[0])
        heating = MILD[1] + slope * max(self.lift - MILD[0], 0)
        # In cooling, the compressor's own work is not part of the useful effect.
        return max(heating if self.heating >= 0 else heating - 1, 1.0)

    @property
    def electric_power(self) -> float:
        return abs(self.heating) / self.cop
