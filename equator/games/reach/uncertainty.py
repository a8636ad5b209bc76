"""The adversary that each uncertainty set makes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from equator.games.bilinear.adversary import Adversary, Polyhedron, Shares
from equator.model.errors import InvalidInput
from equator.model.reach import Constraint, DNorm, PolyhedronSet, Scenarios
from equator.model.validation import pointer_to, quoted, suggestion
from equator.numerics.arrays import Floats, floats, ints
from equator.numerics.linear import Region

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


def adversary_of(uncertainty: DNorm | PolyhedronSet | Scenarios, elements: Elements) -> Adversary:
    values = elements.values
    match uncertainty:
        case DNorm():
            return Shares(values, elements.lowering, np.ones(len(values)), uncertainty.gamma)
        case Scenarios():
            shifts = elements.matrix(uncertainty.values, HERE + "/values/{}")
            shifts.data -= values[shifts.indices]
            return Shares(values, shifts, np.ones(len(uncertainty.values)), 1.0)
    return _polyhedron(uncertainty.constraints, elements)


def _polyhedron(constraints: Sequence[Constraint], elements: Elements) -> Adversary:
    for at, row in enumerate(constraints):
        if row.min is None and row.max is None:
            raise InvalidInput.at(f"{HERE}/constraints/{at}", 'give "min", "max" or both')
    rows = elements.matrix([c.weights for c in constraints], HERE + "/constraints/{}/weights")
    least = floats([-np.inf if c.min is None else c.min for c in constraints])
    most = floats([np.inf if c.max is None else c.max for c in constraints])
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
    if not adversary.is_usable:
        detail = "their numbers differ too widely in size to solve with; bring them closer"
        raise InvalidInput.at(f"{HERE}/constraints", detail)
    return adversary
