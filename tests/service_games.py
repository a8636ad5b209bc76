"""Job bodies for the service's tests."""

import random

from tests.harness import until

# Two checkpoints on three bridges leave each open a third of the time: the loss is 3.
BRIDGES = {
    "kind": "network",
    "resources": 2,
    "edges": [{"from": "gate", "to": "bank", "id": name} for name in ("north", "old", "south")]
    + [{"from": "bank", "to": "yard", "id": "lane"}],
    "nodes": [["gate", 10.0, 50.0], ["bank", 10.1, 50.0], ["yard", 10.1, 50.1]],
    "sources": ["gate"],
    "targets": [{"node": "bank", "value": 9}],
}


def tiny(**changes):
    return {"game": BRIDGES | changes}


def with_dead_ends(count):
    """The same game, made as large as wanted by roads that lead nowhere."""
    draw = random.Random(count)
    roads = [["yard", f"{draw.getrandbits(64):x}"] for _ in range(count)]
    return tiny(edges=BRIDGES["edges"] + roads)


def slow(seconds=600):
    """A small game, with solver settings that keep it running until its time limit."""
    draw = random.Random(0)
    reach = [
        [channel, customer, draw.uniform(0.01, 0.3)]
        for channel in range(40)
        for customer in draw.sample(range(200), 12)
    ]
    uncertainty = {"kind": "d_norm", "gamma": 40}
    effort = {"iterations": 100_000, "gradient_samples": 10_000}
    return {
        "game": {"kind": "budget", "budget": 8, "reach": reach, "uncertainty": uncertainty},
        "solver": {"method": "equator", "gap": 0, "time_limit": seconds, **effort},
    }


def under_way(service, body=None):
    """A slow job that is running and has a strategy."""
    job = service.submit(body or slow())
    return until(lambda: _with_strategy(service.job(job)), what="a first strategy")


def _with_strategy(job):
    return job if (job["progress"] or {}).get("value") is not None else None


def refused(response, status, naming=""):
    """The problem document of a refusal, checked."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert problem["status"] == status
    assert naming in problem["detail"]
    return problem
