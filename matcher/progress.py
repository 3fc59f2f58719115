"""How long work tells its caller how far it is."""

from collections.abc import Callable

# What is being done, and the share of it that is done.
Progress = Callable[[str, float], None]


def silent(task: str, done: float) -> None:
    pass
