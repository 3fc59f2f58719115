"""The flags that commands share. Each arrives under the name of the API's argument."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Any], Any]


def flag(usage: str, text: str, *argument: str, **settings: Any) -> Decorator:
    """An option from its usage, such as "--top N"."""
    name, metavar = usage.split()
    return click.option(name, *argument, metavar=metavar, help=text, **settings)


def _together(*decorators: Decorator) -> Decorator:
    def decorate(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


boat = flag("--boat FILE", "The boat file, or a bundled example's name.", type=Path, required=True)
catalogs = flag("--catalog DIR", "A folder with your own parts. Repeatable.", "catalogs", type=Path, multiple=True)
match = _together(
    flag("--match FILE", "Take the drive from this saved report of optimize.", type=Path),
    flag("--rank N", "Take the match of this rank. [default: 1]", type=int, default=1),
)
data_files = _together(
    flag("--csv FILE", "Write the rows; - is standard output.", type=Path),
    flag("--json FILE", "Write rows, totals, assumptions and warnings.", type=Path),
)
page = flag("--html FILE", "Write a page with figures.", type=Path)
outputs = _together(data_files, page, flag("--plots DIR", "Write the figures as PNG.", type=Path))
