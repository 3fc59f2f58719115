"""The two ways in which a run fails for a reason that its user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches

LONGEST_LIST = 14


class MatcherError(Exception):
    """A failure whose message is meant for the user."""

    exit_status = 2


class InputError(MatcherError, ValueError):
    """Bad input. The message names the file, the key, the value and the fix."""


class InfeasibleError(MatcherError):
    """The input is sound, but nothing does what it asks."""

    exit_status = 1


def suggest(name: str, known: Iterable[str]) -> str:
    """The fix for an unknown name: the nearest valid one, or else the list."""
    by_folded = {option.casefold(): option for option in known}
    if nearest := get_close_matches(name.casefold(), by_folded, n=1):
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    options = list(by_folded.values())
    more = ", ..." if len(options) > LONGEST_LIST else "."
    return f"Choose from: {', '.join(options[:LONGEST_LIST])}{more}"


def unknown_choice(flag: str, given: str, known: Iterable[str]) -> InputError:
    return InputError(f'{flag} "{given}" is not known. {suggest(given, known)}')
