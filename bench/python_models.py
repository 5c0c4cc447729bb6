#!/usr/bin/env python3
"""Builds one model with one Python library, writes it as an LP file, and prints the seconds.

usage: python_models.py MODEL LIBRARY SIZE FILE

The seconds are the processor's, from after the imports and the data until the file is written.
"""

import importlib
import sys
import time
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

Data = dict[str, Any]


# Job shop: each job visits 10 machines in its own order, and two tasks on a machine never overlap.


def jobshop_data(size: int) -> Data:
    random = np.random.default_rng(1)
    length = random.integers(1, 100, (size, 10))
    order = np.argsort(random.random((size, 10)), axis=1)
    return {"length": length.tolist(), "order": order.tolist(), "horizon": int(length.sum())}


def jobshop_mpreform(mp: Any, path: str, length: Any, order: Any, horizon: int) -> None:
    model, jobs = mp.Model(), range(len(length))
    start = model.var("start", 0, horizon, shape=(len(length), 10))
    end = model.var("end", 0, horizon)
    for j in jobs:
        for a, b in zip(order[j], order[j][1:], strict=False):
            model.add(start[j, a] + length[j][a] <= start[j, b])
        model.add(start[j, order[j][-1]] + length[j][order[j][-1]] <= end)
    for i, j in combinations(jobs, 2):
        for k in range(10):
            s, t = start[i, k], start[j, k]
            model.add((s + length[i][k] <= t) | (t + length[j][k] <= s))
    model.minimize(end)
    model.write(path)


def jobshop_orders(pyo: Any, length: Any, order: Any, horizon: int) -> Any:
    model, jobs = pyo.ConcreteModel(), range(len(length))
    start = model.start = pyo.Var(jobs, range(10), bounds=(0, horizon))
    model.end = pyo.Var(bounds=(0, horizon))
    model.order = pyo.ConstraintList()
    for j in jobs:
        for a, b in zip(order[j], order[j][1:], strict=False):
            model.order.add(start[j, a] + length[j][a] <= start[j, b])
        model.order.add(start[j, order[j][-1]] + length[j][order[j][-1]] <= model.end)
    model.goal = pyo.Objective(expr=model.end)
    return model


def jobshop_pyomo(pyo: Any, path: str, length: Any, order: Any, horizon: int) -> None:
    model = jobshop_orders(pyo, length, order, horizon)
    model.apart = importlib.import_module("pyomo.gdp").Disjunction(
        list(combinations(range(len(length)), 2)),
        range(10),
        rule=lambda _, i, j, k: [
            model.start[i, k] + length[i][k] <= model.start[j, k],
            model.start[j, k] + length[j][k] <= model.start[i, k],
        ],
    )
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    model.write(path)


def jobshop_pyomo_by_hand(pyo: Any, path: str, length: Any, order: Any, horizon: int) -> None:
    """With no logic: the modeller writes the binaries and the big-M rows."""
    model = jobshop_orders(pyo, length, order, horizon)
    pairs, start, big = list(combinations(range(len(length)), 2)), model.start, horizon + 100
    first = model.first = pyo.Var(pairs, range(10), domain=pyo.Binary)
    model.apart = pyo.ConstraintList()
    for i, j, k in first:
        model.apart.add(start[i, k] + length[i][k] <= start[j, k] + big * (1 - first[i, j, k]))
        model.apart.add(start[j, k] + length[j][k] <= start[i, k] + big * first[i, j, k])
    model.write(path)


# Dispatch: in each of 100 periods a unit is off, or runs between its least and its greatest load.


def dispatch_data(size: int) -> Data:
    random = np.random.default_rng(2)
    most = random.integers(50, 200, size)
    return {
        "most": most.tolist(),
        "cost": random.integers(10, 60, size).tolist(),
        "demand": np.round(random.uniform(0.4, 0.8, 100) * most.sum()).tolist(),
    }


def dispatch_mpreform(mp: Any, path: str, most: Any, cost: Any, demand: Any) -> None:
    model, top = mp.Model(), np.array(most)[:, np.newaxis]
    load = model.var("load", 0, top, shape=(len(most), 100))
    model.add((load == 0) | (load >= top / 4))
    model.add(load.sum(axis=0) >= demand)
    model.minimize((cost @ load).sum())
    model.write(path)


def dispatch_pyomo(pyo: Any, path: str, most: Any, cost: Any, demand: Any) -> None:
    model, units, periods = pyo.ConcreteModel(), range(len(most)), range(100)
    load = model.output = pyo.Var(units, periods, bounds=lambda _, u, t: (0, most[u]))
    model.runs = importlib.import_module("pyomo.gdp").Disjunction(
        units, periods, rule=lambda _, u, t: [load[u, t] == 0, load[u, t] >= most[u] / 4]
    )
    model.met = pyo.Constraint(
        periods, rule=lambda _, t: sum(load[u, t] for u in units) >= demand[t]
    )
    model.goal = pyo.Objective(expr=sum(cost[u] * load[u, t] for u in units for t in periods))
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    model.write(path)


# Transport: few long rows. Each of size * 2 * size columns is in two.


def transport_data(size: int) -> Data:
    random = np.random.default_rng(3)
    return {
        "cost": random.integers(1, 100, (size, 2 * size)).astype(float),
        "supply": random.integers(50, 100, size).astype(float),
        "demand": random.integers(5, 25, 2 * size).astype(float),
    }


def transport_mpreform(mp: Any, path: str, cost: Any, supply: Any, demand: Any) -> None:
    model = mp.Model()
    ship = model.var("ship", 0, shape=cost.shape)
    model.add(ship.sum(axis=1) <= supply, "supply")
    model.add(ship.sum(axis=0) >= demand, "demand")
    model.minimize((cost * ship).sum())
    model.write(path)


def transport_linopy(linopy: Any, path: str, cost: Any, supply: Any, demand: Any) -> None:
    labelled, model = importlib.import_module("xarray").DataArray, linopy.Model()
    cost = labelled(cost, {"source": range(len(supply)), "sink": range(len(demand))})
    ship = model.add_variables(0, coords=cost.coords, name="ship")
    model.add_constraints(ship.sum("sink") <= labelled(supply, [cost.source]), name="supply")
    model.add_constraints(ship.sum("source") >= labelled(demand, [cost.sink]), name="demand")
    model.add_objective((cost * ship).sum())
    model.to_file(path, progress=False)


# The same, term by term.

loops_data = transport_data


def loops_mpreform(mp: Any, path: str, cost: Any, supply: Any, demand: Any) -> None:
    model, sources, sinks = mp.Model(), range(len(supply)), range(len(demand))
    ship = model.var("ship", 0, shape=cost.shape).tolist()
    cost, supply, demand = cost.tolist(), supply.tolist(), demand.tolist()
    model.add((mp.sum(ship[i][j] for j in sinks) <= supply[i] for i in sources), "supply")
    model.add((mp.sum(ship[i][j] for i in sources) >= demand[j] for j in sinks), "demand")
    model.minimize(mp.sum(cost[i][j] * ship[i][j] for i in sources for j in sinks))
    model.write(path)


def loops_pyomo(pyo: Any, path: str, cost: Any, supply: Any, demand: Any) -> None:
    model, sources, sinks = pyo.ConcreteModel(), range(len(supply)), range(len(demand))
    ship = model.ship = pyo.Var(sources, sinks, bounds=(0, None))
    cost, supply, demand = cost.tolist(), supply.tolist(), demand.tolist()
    model.supply = pyo.Constraint(
        sources, rule=lambda _, i: sum(ship[i, j] for j in sinks) <= supply[i]
    )
    model.demand = pyo.Constraint(
        sinks, rule=lambda _, j: sum(ship[i, j] for i in sources) >= demand[j]
    )
    model.goal = pyo.Objective(expr=sum(cost[i][j] * ship[i, j] for i in sources for j in sinks))
    model.write(path)


# Storage: many short rows. Each of size stores has a balance of four terms in each of size periods.


def storage_data(size: int) -> Data:
    random = np.random.default_rng(4)
    return {
        "price": random.uniform(10, 60, (size, size)),
        "use": random.uniform(1, 5, (size, size)),
    }


def storage_mpreform(mp: Any, path: str, price: Any, use: Any) -> None:
    model = mp.Model()
    buy, sell = model.var("buy", 0, 10, shape=use.shape), model.var("sell", 0, 10, shape=use.shape)
    level = model.var("level", 0, 40, shape=use.shape)
    model.add(0.98 * np.roll(level, 1, axis=1) + 0.9 * buy - sell - level == use, "balance")
    model.minimize((price * buy - 0.8 * price * sell).sum())
    model.write(path)


def storage_linopy(linopy: Any, path: str, price: Any, use: Any) -> None:
    labelled, model = importlib.import_module("xarray").DataArray, linopy.Model()
    use = labelled(use, {"store": range(len(use)), "period": range(len(use))})
    price = labelled(price, use.coords)
    buy = model.add_variables(0, 10, coords=use.coords, name="buy")
    sell = model.add_variables(0, 10, coords=use.coords, name="sell")
    level = model.add_variables(0, 40, coords=use.coords, name="level")
    balance = 0.98 * level.roll(period=1) + 0.9 * buy - sell - level
    model.add_constraints(balance == use, name="balance")
    model.add_objective((price * buy - 0.8 * price * sell).sum())
    model.to_file(path, progress=False)


def main() -> None:
    name, library, size, path = sys.argv[1:]
    module = importlib.import_module("pyomo.environ" if library.startswith("pyomo") else library)
    build: Callable[..., None] = globals()[f"{name}_{library}"]
    # A small model first, so that what a library imports late is not timed either.
    build(module, path, **globals()[f"{name}_data"](3))
    data = globals()[f"{name}_data"](int(size))
    started = time.process_time()
    build(module, path, **data)
    print(time.process_time() - started)


if __name__ == "__main__":
    main()
