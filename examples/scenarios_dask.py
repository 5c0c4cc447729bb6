#!/usr/bin/env python3
"""Solves one model for many scenarios of demand, on Dask's distributed scheduler.

usage: scenarios_dask.py [ADDRESS]

With the address of a scheduler the work goes to its machines, which need mpreform too. Without one
it goes to a cluster of processes on this machine.
"""

import sys
from dataclasses import dataclass

import numpy as np
from distributed import Client

import mpreform as mp

SETUP_COST, HOLDING_COST, SMALLEST_LOT, LARGEST_LOT = 60, 1, 20, 90
PERIODS, SCENARIOS = 6, 12


@dataclass
class Plan:
    """A model and its parts travel in one object, so that they still belong together on arrival."""

    model: mp.Model
    demand: mp.ParameterArray
    make: mp.VarArray


def build() -> Plan:
    model = mp.Model("lot sizing")
    demand = model.parameter("demand", np.zeros(PERIODS))
    make = model.var("make", 0, LARGEST_LOT, shape=PERIODS)
    stock = (make - demand).cumsum()
    model.add(stock >= 0, "delivery")
    model.add((make == 0) | (make >= SMALLEST_LOT), "lot")
    model.minimize(SETUP_COST * mp.count(make > 0) + HOLDING_COST * stock.sum())
    return Plan(model, demand, make)


def solve(demand: np.ndarray, plan: Plan) -> mp.Result:
    # The threads of a worker share the plan, so each task changes a copy of its own.
    model = plan.model.copy()
    model.adopt(plan.demand).value = demand
    return model.solve(threads=1)


def main() -> None:
    plan = build()
    scenarios = list(np.random.default_rng(0).integers(5, 40, (SCENARIOS, PERIODS)))
    if len(sys.argv) > 1:
        client = Client(sys.argv[1])
    else:
        client = Client(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with client:
        shared = client.scatter(plan, broadcast=True, hash=False)
        results = client.gather(client.map(solve, scenarios, plan=shared))
    # A result holds no model, and answers for the variables of the original.
    for demand, result in zip(scenarios, results, strict=True):
        lots = np.round(result[plan.make]).astype(int)
        print(f"demand {demand.tolist()}: make {lots.tolist()} for {result.objective:g}")


if __name__ == "__main__":
    main()
