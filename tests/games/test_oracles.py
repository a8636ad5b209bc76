"""Gradients against finite differences, and oracles against enumeration."""

import math
from functools import reduce

import numpy as np
import pytest

from equator.actions.laminar import Laminar
from equator.actions.mixture import NOTHING, Component, Mixture
from equator.games.covering.problem import Coverage
from equator.games.covering.tangents import Relaxation
from equator.job import parse_job
from equator.numerics.clock import Clock
from tests import referee
from tests.random_games import random_game

BILINEAR = [(kind, seed) for kind in ("budget", "coverage", "impact") for seed in range(12)]


def built(game):
    return parse_job({"game": game}).take_game()


def component(engine, action):
    return Component.of([list(engine.ids).index(item) for item in action.elements()])


def differences(function, point):
    steps = 1e-6 * np.eye(len(point))
    return [(function(point + step) - function(point - step)) / 2e-6 for step in steps]


@pytest.mark.parametrize(("kind", "seed"), BILINEAR)
def test_bilinear_gradients_agree_with_finite_differences(kind, seed):
    engine, rng = built(random_game(kind, seed)), np.random.default_rng(seed)
    size = engine.actions.size
    point = rng.uniform(0.05, 0.95, size) + rng.integers(3, size=size) * (kind == "budget")
    weights = rng.random(len(engine.estimates))
    expected = differences(lambda at: weights @ engine.outcomes(Component.at(at)), point)
    assert engine.gradient(point, weights, Clock(math.inf))[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_network_gradient_is_that_of_the_worst_path(seed):
    game = random_game("network", 2 * seed) | {"sources": [0], "nodes": [], "resources": 1}
    game["edges"] = [edge | {"protectable": True, "directed": False} for edge in game["edges"]]
    game["targets"] = [target | {"value": 1 + target["value"]} for target in game["targets"]]
    engine, clock = built(game), Clock(math.inf)
    edges = np.arange(engine.actions.size)
    smoothed = engine.smoothed_gradient(edges, 1, clock)
    ids = [engine.ids[edge] for edge in edges]
    paths = [(np.isin(ids, list(path)), value) for path, value in referee.attacks(game)]
    paths = [(on, value) for on, value in paths if on.any()]
    shift = game["payoff"] == "interception"

    def worst(point):
        return min(value * (shift - np.prod(1 - point[on])) for on, value in paths)

    point = np.random.default_rng(seed).uniform(0.01, 0.1, len(ids))
    found = smoothed.gradient(np.append(point, 0)[None])[:-1]
    assert found == pytest.approx(differences(worst, point), abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_the_attacker_finds_the_worst_path_of_any_list_of_actions(seed):
    game, rng = random_game("network", seed) | {"resources": 3}, np.random.default_rng(seed)
    actions, engine = referee.all_actions(game), built(game)
    # More than 64 actions, where there are that many, so that bit sets take several words.
    plan = list(zip(rng.dirichlet(np.ones(100)), rng.choice(actions, 100), strict=True))
    mixture = Mixture.of([component(engine, a) for _, a in plan], [p for p, _ in plan])
    truth = referee.sign(game) * referee.worst_case(game, plan)
    assert engine.evaluate(mixture, Clock(math.inf)).payoff == pytest.approx(truth, abs=1e-9)


def test_an_attacker_out_of_time_falls_back_to_a_weaker_proof():
    rng, layers, width = np.random.default_rng(0), 14, 3
    edges = [[layer, layer + 1] for layer in range(layers) for _ in range(width)]
    game = {"kind": "network", "edges": edges, "directed": True, "resources": 4}
    game |= {"sources": [0], "targets": [[layers, 1]]}
    actions = [rng.choice(len(edges), 4, replace=False) for _ in range(60)]
    mixture = Mixture.of(map(Component.of, actions))
    guards = [sum(1 << at for at, a in enumerate(actions) if e in a) for e in range(len(edges))]
    catchers = reduce(np.bitwise_or.outer, np.reshape(guards, (layers, width)))
    truth = 1 - np.bitwise_count(catchers).min() / 60
    assert -built(game).evaluate(mixture, Clock(math.inf)).payoff == pytest.approx(truth)
    hurried = -built(game).evaluate(mixture, Clock(0.0)).payoff
    assert truth + 0.01 < hurried <= 1


@pytest.mark.parametrize(("kind", "seed"), BILINEAR)
def test_the_best_reply_agrees_with_enumeration(kind, seed):
    game = random_game(kind, 50 + seed)
    engine, clock = built(game), Clock(math.inf)
    weights = np.random.default_rng(seed).random(len(engine.estimates))
    actions = [component(engine, action) for action in referee.all_actions(game)]
    best = max(weights @ engine.outcomes(action) for action in actions)
    reply = engine.branch(weights, NOTHING, clock, math.inf)
    assert weights @ engine.outcomes(reply.action) == pytest.approx(best)
    assert reply.ceiling == pytest.approx(best)
    assert engine.branch(weights, NOTHING, clock, 0).ceiling >= best - 1e-9
    if engine.linear() is not None:
        # With no patience for branching, the integer program answers.
        engine.branch = lambda *_: reply._replace(action=NOTHING, ceiling=math.inf)
        assert engine.best_reply(weights, NOTHING, clock, 1, 0).ceiling == pytest.approx(
            best, abs=1e-6
        )


@pytest.mark.parametrize("seed", range(10))
def test_every_tangent_ceiling_lies_above_every_action(seed):
    rng = np.random.default_rng(seed)
    chances = rng.choice([0, 0, 0.05, 0.3, 0.7, 0.95, 1], (6, 9))
    coverage = Coverage(chances, Laminar.of(np.full(6, 4), 4))
    actions, weights = rng.multinomial(4, np.ones(7) / 7, 300)[:, :6], rng.random(9)
    values = (1 - np.prod((1 - chances) ** actions[:, :, None], axis=1)) @ weights
    relaxation = Relaxation(coverage, Component.at(actions[0]))
    for _ in range(30):
        ceiling, _ = relaxation.step(weights, Clock(math.inf))
        assert np.all(values <= ceiling.constant + actions @ ceiling.gains + 1e-12)
        assert values.max() <= ceiling.top + 1e-12


@pytest.mark.parametrize("seed", range(1, 24, 2))
def test_the_best_base_agrees_with_enumeration(seed):
    game = random_game("budget", seed)
    engine = built(game)
    gains = np.random.default_rng(seed).random(engine.actions.size)
    actions = [component(engine, action) for action in referee.all_actions(game)]
    base = engine.actions.best_base(gains)
    assert base.key in {action.key for action in actions}
    assert gains[base.items] @ base.units == pytest.approx(
        max(gains[a.items] @ a.units for a in actions)
    )
