"""Errors whose message is meant for the user: the command line prints them with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class DrawcheckError(Exception):
    """Something could not be judged. The message names the cause and the remedy."""


class InputError(DrawcheckError, ValueError):
    """An argument, a law or a file has a wrong value."""


class InputTypeError(DrawcheckError, TypeError):
    """An argument, or what a sampler returned, is the wrong kind of thing."""


def nearest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A sentence to append to an error: the choice that `word` is likely a misspelling of."""
    by_lower = {choice.lower(): choice for choice in choices}
    matches = get_close_matches(word.lower(), by_lower, n=1)
    if matches:
        return f" Did you mean {by_lower[matches[0]]!r}?"
    return f" {otherwise}" if otherwise else ""


def explain(error: BaseException) -> str:
    """An exception as one message; another's exception keeps the name of its type."""
    if isinstance(error, DrawcheckError):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")
