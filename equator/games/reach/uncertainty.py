"""The JSON of the uncertainty sets, and the adversary that each one makes."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from equator.arrays import Floats, floats, ints
from equator.games.weighted.adversary import Adversary, Polyhedron, Shares
from equator.linear import Region
from equator.model.errors import InvalidInput
from equator.model.fields import Amount, Id, Number, Spec
from equator.model.validation import pointer_to, quoted, suggestion

HERE = "/game/uncertainty"


class Elements:
    """The customers or items whose values are in doubt."""

    def __init__(self, index: Mapping[str, int], values: Floats, floors: Floats, noun: str) -> None:
        self.index, self.values, self.floors, self.noun = index, values, floors, noun

    @property
    def lowering(self) -> Any:
        """The shift of an attack that takes each value a share of the way to its floor."""
        return sparse.diags_array(self.floors - self.values)

    def matrix(self, rows: Sequence[Mapping[str, float]], pointer: str) -> Any:
        """A sparse row for each mapping from ids to numbers. Zeros that were given are kept."""
        for at, row in enumerate(rows):
            if unknown := next(([name] for name in row if name not in self.index), None):
                name = unknown[0]
                detail = f"{quoted(name)} is not {self.noun}{suggestion(name, self.index)}"
                raise InvalidInput.at(pointer.format(at) + pointer_to(name), detail)
        data = floats([number for row in rows for number in row.values()])
        columns = ints([self.index[name] for row in rows for name in row])
        starts = np.cumsum([0, *map(len, rows)])
        return sparse.csr_array((data, columns, starts), (len(rows), len(self.index)))


class DNorm(Spec):
    """Each value falls a share of the way to its `min_value`; the shares sum to at most gamma."""

    kind: Literal["d_norm"]
    gamma: Amount

    def adversary(self, elements: Elements) -> Adversary:
        return Shares(elements.values, elements.lowering, np.ones(len(elements.values)), self.gamma)


class Constraint(Spec):
    weights: dict[Id, Number] = Field(min_length=1)
    min: Number | None = None
    max: Number | None = None


class PolyhedronSet(Spec):
    """Any values between `min_value` and `value` that meet the constraints."""

    kind: Literal["polyhedron"]
    constraints: list[Constraint] = Field(fail_fast=True)

    def adversary(self, elements: Elements) -> Adversary:
        for at, row in enumerate(self.constraints):
            if row.min is None and row.max is None:
                raise InvalidInput.at(f"{HERE}/constraints/{at}", 'give "min", "max" or both')
        rows = elements.matrix(
            [c.weights for c in self.constraints], HERE + "/constraints/{}/weights"
        )
        least = floats([-np.inf if c.min is None else c.min for c in self.constraints])
        most = floats([np.inf if c.max is None else c.max for c in self.constraints])
        nominal, by_share = rows @ elements.values, rows @ elements.lowering
        low, high = nominal + by_share.minimum(0).sum(1), nominal + by_share.maximum(0).sum(1)
        margin = 1e-12 * (abs(rows) @ elements.values)
        for at in np.flatnonzero(
            (least > high + margin) | (most < low - margin) | (least > most)
        ).tolist():
            detail = (
                "the polyhedron is empty: no values meet this constraint, whose weighted sum "
                f"can only run from {low[at]:g} to {high[at]:g}; check its min and max"
            )
            raise InvalidInput.at(f"{HERE}/constraints/{at}", detail)
        spans = np.where(high > low, high - low, np.inf)
        sizes = np.where(high > low, spans / np.diff(rows.indptr), 1.0)
        least = np.where(least > low + margin, (least.clip(max=high) - nominal) / sizes, -np.inf)
        most = np.where(most < high - margin, (most.clip(low) - nominal) / sizes, np.inf)
        shares = np.ones(len(elements.values))
        region = Region(0 * shares, shares, sparse.diags_array(1 / sizes) @ by_share, least, most)
        adversary = Polyhedron(elements.values, elements.lowering, region)
        if adversary.is_empty:
            detail = (
                "the polyhedron is empty: no values between min_value and value meet all of "
                "the constraints at once; loosen one"
            )
            raise InvalidInput.at(f"{HERE}/constraints", detail)
        return adversary


class Scenarios(Spec):
    """One of these sets of values. A value that a scenario leaves out stays as it is."""

    kind: Literal["scenarios"]
    values: list[dict[Id, Amount]] = Field(min_length=1, fail_fast=True)

    def adversary(self, elements: Elements) -> Adversary:
        shifts = elements.matrix(self.values, HERE + "/values/{}")
        shifts.data -= elements.values[shifts.indices]
        return Shares(elements.values, shifts, np.ones(len(self.values)), 1.0)


Uncertainty = Annotated[DNorm | PolyhedronSet | Scenarios, Field(discriminator="kind")]
CERTAIN = DNorm(kind="d_norm", gamma=0)
