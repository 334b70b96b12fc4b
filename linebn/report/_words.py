"""Numbers and places in the words that every output uses."""

from __future__ import annotations

from linebn.analysis._risk import Assessment
from linebn.line._items import Role

ENSI = "ENSI is the expected number of equivalent severe incidents."


def scientific(value: float, digits: int = 2) -> str:
    return f"{value:.{digits}e}" if value else "0"


def percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def overview(assessment: Assessment) -> str:
    """The line in one sentence. It names the protection, since a line that gives none has none."""
    course = assessment._model.course
    items = course.items
    systems = dict.fromkeys(
        item.attributes.get("atp", "SR") for item in items if item.type.role in (Role.START, Role.SUPERVISOR)
    )
    protection = ", ".join("none (SR)" if system == "SR" else system for system in systems)
    return (
        f"km {items[0].km:.3f} to {items[-1].km:.3f}, {counted(len(items), 'item')}, "
        f"{assessment.variables:,} variables. Protection: {protection}."
    )
