"""The JSON of the rules that every action must keep, in any kind of game."""

from typing import NamedTuple

from pydantic import Field

from equator.model.fields import Amount, Count, Id, Rows, Spec, Text


class Limit(Spec):
    """Between `min` and `max` units in a group of items. Groups may overlap in any way."""

    items: list[Id] = Field(fail_fast=True)
    max: Count | None = None
    name: Text | None = None
    min: Count | None = None


class Price(NamedTuple):
    id: Id
    cost: Amount


class Ruled(Spec):
    costs: Rows[Price] = Field(
        default=[], description="Of one unit. An item that is not listed costs 1."
    )
    max_cost: Amount | None = Field(default=None, description="The most that any action may cost.")
    required: list[Id] = Field(
        default=[], fail_fast=True, description="Items in every action, repeated for more units."
    )
    limits: list[Limit] = []
