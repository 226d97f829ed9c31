"""What an oracle reports about one claim."""

from typing import Any, NamedTuple


class Value(NamedTuple):
    """A number's right value, and the value under a named slip, in exact or 50-digit arithmetic."""

    right: Any
    slipped: Any = None


class Truth(NamedTuple):
    """Whether a formula or statement holds as printed, and whether it does once one slip is undone."""

    holds: bool
    holds_without_slip: bool = False


class Lacking(NamedTuple):
    """A claim that cannot be checked."""

    what: str
