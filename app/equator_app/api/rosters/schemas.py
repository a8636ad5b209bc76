"""What is asked of a roster, and the shape of the answer."""

import datetime
import re
import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from equator.model.fields import PositiveCount, Spec, Text
from equator_app.api.schemas import Placement

# Spreadsheets have no earlier dates, and a calendar's event must end on the day after.
FIRST_DAY, LAST_DAY = datetime.date(1900, 1, 1), datetime.date(9998, 12, 31)


def _day(value: Any) -> datetime.date:
    if not (isinstance(value, str) and re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", value)):
        raise ValueError("should be a date like 2027-01-04")
    try:
        day = datetime.date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"the calendar has no {value}; write the year, month and day") from None
    if not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError(f"should be from {FIRST_DAY} to {LAST_DAY}")
    return day


def _words(text: str) -> str:
    """Two keyboards may spell one accent differently, and must still ask for the same shift."""
    if not (words := " ".join(unicodedata.normalize("NFC", text).split())):
        raise ValueError("should not be blank")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in words):
        raise ValueError("should hold no control characters")
    return words


def _distinct(names: list[str]) -> list[str]:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise ValueError(f'"{name}" is listed twice')
        seen.add(name.casefold())
    return names


Day = Annotated[datetime.date, BeforeValidator(_day)]
Name = Annotated[Text, Field(max_length=100), AfterValidator(_words)]
Names = Annotated[list[Name], AfterValidator(_distinct)]


class RosterRequest(Spec):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"start": "2027-01-04", "days": 7, "shifts": ["day", "night"]}]
        }
    )

    start: Day
    days: PositiveCount
    shifts: Annotated[Names, Field(max_length=24)] | None = Field(
        None, description="Each shift of each day gets a draw of its own."
    )
    teams: Annotated[Names, Field(max_length=1000)] | None = Field(
        None, description="Dealt to the posts at random, as evenly as they go."
    )


class RedrawRequest(Spec):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"date": "2027-01-04", "shift": "day", "reason": "The sheet was lost."}]
        }
    )

    date: Day
    shift: Name | None = Field(None, description="May be left out if the date has one entry.")
    reason: Annotated[Text, Field(max_length=1000), AfterValidator(_words)]


class Post(Placement):
    team: str | None


class Draw(BaseModel):
    drawn_at: datetime.datetime
    action: list[Post]


class ReplacedDraw(Draw):
    replaced_at: datetime.datetime
    reason: str


class RosterEntry(Draw):
    date: datetime.date
    shift: str | None
    history: list[ReplacedDraw] = Field(description="The draws that it replaced, oldest first.")


class Roster(BaseModel):
    roster: list[RosterEntry]
    warnings: list[str] = Field([], description="Where kept entries are not as they were asked.")
