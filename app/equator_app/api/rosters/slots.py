"""Which of a roster's dates and shifts a request means."""

from collections.abc import Collection
from datetime import timedelta

from equator.model.errors import InvalidInput
from equator_app.api.problems import Refusal
from equator_app.api.rosters.schemas import LAST_DAY, RedrawRequest, RosterRequest
from equator_worker.settings import Settings
from equator_worker.store.rosters import Slot


def asked_for(asked: RosterRequest, settings: Settings) -> list[Slot]:
    if asked.days > settings.max_roster_days:
        raise InvalidInput.at("/days", f"is over {settings.limit('max_roster_days')}")
    if asked.days > (LAST_DAY - asked.start).days + 1:
        raise InvalidInput.at("/days", f"should not run past {LAST_DAY}")
    dates = [str(asked.start + timedelta(day)) for day in range(asked.days)]
    return [Slot(date, shift) for date in dates for shift in asked.shifts or (None,)]


def overlaps(wanted: Collection[Slot], kept: Collection[Slot]) -> list[str]:
    """A warning if the same hours may now have two entries, under two names."""
    dates, shifts = {slot.date for slot in wanted}, {slot.shift for slot in wanted}
    folded = {shift.casefold() for shift in shifts if shift}
    for date, shift in sorted((slot for slot in kept if slot.date in dates), key=str):
        if shift not in shifts and (shift is None or not folded or shift.casefold() in folded):
            other = f'the shift "{shift}"' if shift else "the whole day"
            return [f"{date} also has an entry for {other}, which is a separate draw."]
    return []


def to_redraw(asked: RedrawRequest, kept: Collection[Slot]) -> Slot:
    meant = Slot(str(asked.date), asked.shift)
    if meant in kept:
        return meant
    that_day = [slot for slot in kept if slot.date == meant.date]
    if not that_day:
        raise Refusal(404, f"The roster has no entry on {meant.date}.")
    shifts = ", ".join(sorted(f'"{s.shift}"' if s.shift else "the whole day" for s in that_day))
    if meant.shift:
        raise Refusal(404, f'{meant.date} has no shift "{meant.shift}"; it has {shifts}.')
    if len(that_day) > 1:
        raise InvalidInput.at("/shift", f"say which of that day's shifts to redraw: {shifts}")
    return that_day[0]
