"""The examples in C run, and give the answers that enumeration and glpsol give."""

import itertools
import math
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def example(name, *arguments):
    return output_of(Path(os.environ["MPREFORM_BUILD"], "examples", name), *arguments)


def makespan(routes, orders):
    """With each machine taking the jobs in its order; None if they wait for each other."""
    routes, orders = [list(r) for r in routes], [list(o) for o in orders]
    job_free, machine_free = [0] * len(routes), [0] * len(orders)
    while ready := [j for j, route in enumerate(routes) if route and orders[route[0][0]][0] == j]:
        for job in ready:
            machine, length = routes[job].pop(0)
            orders[machine].pop(0)
            job_free[job] = max(job_free[job], machine_free[machine]) + length
            machine_free[machine] = job_free[job]
    return None if any(routes) else max(job_free)


def test_the_job_shop_is_scheduled_at_its_best():
    heading, *lines = example("jobshop").splitlines()
    task = re.compile(r"machine (\d+) from +(\d+) to +(\d+)")
    jobs = [[tuple(map(int, found)) for found in task.findall(line)] for line in lines]
    for job in jobs:
        assert all(a[2] <= b[1] for a, b in itertools.pairwise(job))
    for a, b in itertools.combinations(itertools.chain(*jobs), 2):
        assert a[0] != b[0] or a[2] <= b[1] or b[2] <= a[1]
    routes = [[(machine, end - start) for machine, start, end in job] for job in jobs]
    choices = itertools.product(itertools.permutations(range(len(jobs))), repeat=len(jobs[0]))
    best = min(filter(None, (makespan(routes, orders) for orders in choices)))
    assert heading == f"optimal, makespan {best}"
    assert max(job[-1][2] for job in jobs) == best


def glpsol_report(mathprog, folder):
    if not shutil.which("glpsol") and os.environ.get("MPREFORM_TEST_ALL") != "1":
        pytest.skip("glpsol is not installed")
    (folder / "model.mod").write_text(mathprog)
    output_of("glpsol", "--math", folder / "model.mod", "--output", folder / "report.txt")
    return (folder / "report.txt").read_text()


def test_glpsol_solves_what_the_emitter_prints(tmp_path):
    assert "goal = 8 (MINimum)" in glpsol_report(example("emitter"), tmp_path)


def test_the_host_obeys_the_rows_that_it_added():
    profit, oats, wheat, rye = max(
        (2 * oats + 5 * wheat + 4 * rye, oats, wheat, rye)
        for oats, wheat, rye in itertools.product(range(11), repeat=3)
        if oats + wheat + rye <= 20 and abs(wheat - rye) >= 3 and (wheat <= 8 or rye <= 4)
    )
    assert example("host_rows") == f"profit {profit}: oats {oats}, wheat {wheat}, rye {rye}\n"


def test_the_added_operator_is_minimised():
    least, setting = min(
        (max(abs(t - 17) - 1, 0) + 3 * max(abs(t - 24) - 2, 0), t) for t in range(10, 31)
    )
    assert example("extend") == f"optimal: setting {setting}, discomfort {least}\n"


def test_the_host_is_told_of_a_contradiction_and_keeps_a_fixed_column():
    with pytest.raises(subprocess.CalledProcessError) as failure:
        example("host_rows", "wheat >= 20 and rye <= 3")
    assert failure.value.returncode == 1
    assert "wheat" in failure.value.stderr
    assert example("host_rows", "wheat = 2 and rye <= 3") == "profit 42: oats 10, wheat 2, rye 3\n"


def test_generated_columns_do_as_well_as_all(tmp_path):
    widths, orders = (17, 23, 31, 38, 45), (61, 40, 77, 29, 33)
    patterns = [
        pieces
        for pieces in itertools.product(*(range(100 // width + 1) for width in widths))
        if sum(n * width for n, width in zip(pieces, widths, strict=True)) <= 100
    ]
    text = f"set P := 0..{len(patterns) - 1}; var u {{P}} >= 0;"
    text += "minimize rolls: sum {j in P} u[j];"
    for i, order in enumerate(orders):
        cut = " + ".join(f"{pieces[i]} * u[{j}]" for j, pieces in enumerate(patterns))
        text += f"s.t. order{i}: {cut} >= {order};\n"
    least = float(re.search(r"rolls = (\S+)", glpsol_report(text + "end;\n", tmp_path))[1])
    assert example("cutting_stock") == f"at least {least:.3f} rolls; {math.ceil(least)} will do\n"


def test_the_tour_is_the_shortest():
    east = (0, 4, 7, 3, 40, 45, 43, 38, 20, 24, 18, 27)
    places = list(zip(east, (0, 6, 1, 9, 2, 8, 13, 7, 30, 36, 38, 31), strict=True))
    # The shortest path from city 0 through each set of the others, by its last city.
    paths = {(frozenset(), 0): 0}
    for _ in places[1:]:
        longer = {}
        for (seen, last), length in paths.items():
            for city in set(range(1, len(places))) - seen:
                key, step = (seen | {city}, city), math.dist(places[last], places[city])
                longer[key] = min(longer.get(key, math.inf), length + step)
        paths = longer
    best = min(length + math.dist(places[last], places[0]) for (_, last), length in paths.items())
    heading, tour = example("subtours").split(":")
    assert heading == f"length {best:.3f}"
    assert sorted(map(int, tour.split())) == list(range(len(places)))
