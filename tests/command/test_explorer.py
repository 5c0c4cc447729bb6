"""The conversion graph, and the explorer's page as headless Chromium draws it."""

import json
import math
import re
import subprocess
from collections import defaultdict
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import quote
from xml.etree.ElementTree import TreeBuilder

import pytest

ROOT = Path(__file__).parents[2]
MARKUP = '</script><!--<img src=x>"&amp;\\é'
PLANT = f"""
set P := {{'nuts', '{MARKUP}'}};
var Make {{P}} >= 0, <= 400;
var Open {{P}} binary;
var Stock >= 0, <= 5e6;
var Ads >= 1, <= 50;
var Fixed >= 3, <= 3;
maximize Profit: sum {{p in P}} (3 * Make[p] - 100 * Open[p]) + 80 * log(Ads) - 4 * Ads - Stock + 7;
s.t. Setup {{p in P}}: Open[p] = 0 ==> Make[p] <= 0;
s.t. Store: Open['nuts'] = 0 ==> Stock <= 0;
s.t. Hours: sum {{p in P}} Make[p] <= 500 + Fixed;
s.t. Apart: abs(Make['nuts'] - Ads) >= 50;
s.t. Near: abs(Make['nuts'] - Ads) + Ads <= 300;
"""
INFEASIBLE = """
var x >= 0, <= 10; var y >= 0, <= 10; var w >= 0, <= 1;
s.t. Either: x >= 8 or y >= 8; s.t. Sum: x + y <= 5; s.t. Idle: w + x <= 10.5;
"""
UNBOUNDED = "var x >= 0; var y >= 0, <= 1; maximize Far: x + y; s.t. Above: x >= y;"
PIECES = "pre:funcnonlinear=-1"


def read_graph():
    graph = defaultdict(list)
    for line in Path("g.jsonl").read_bytes().splitlines():
        record = json.loads(line, parse_constant=pytest.fail)
        graph[record["type"]].append(record)
    return graph


@pytest.fixture
def explain(mpreform):
    """Writes page.html, and returns the graph's records by type and the command's answer."""

    def run(model, *words):
        Path("model.mod").write_text(model, encoding="utf-8")
        answer = mpreform.json("model.mod", "--explain", "page.html", "writegraph=g.jsonl", *words)
        return read_graph(), answer

    return run


def documented_members():
    """For each type of record, the members that its line of the manual names."""
    manual = (ROOT / "docs" / "explorer.md").read_text(encoding="utf-8")
    records = manual.split("### Records")[1].split("###")[0]
    lines = re.findall(r"^\| `(\w+)` \|(.*?)\|(.*?)\|$", records, re.MULTILINE)
    return {kind: [set(re.findall(r"`(\w+)`", cell)) for cell in cells] for kind, *cells in lines}


def check_schema(graph):
    members = documented_members()
    assert [record["version"] for record in graph["graph"]] == [1]
    for kind, records in graph.items():
        always, sometimes = members[kind]
        for position, record in enumerate(records):
            assert always <= record.keys() - {"type"} <= always | sometimes, record
            assert record.get("index", position) == position


def check_links(graph):
    sources = {("model", 0)}
    for kind in ("variable", "constraint", "objective"):
        sources |= {(kind, record["index"]) for record in graph[kind]}
    for step in graph["step"]:
        assert tuple(step["source"]) in sources
        assert step["parent"] is None or 0 <= step["parent"] < step["index"]
        rule = graph["rule"][step["rule"]]
        assert rule["above"] + rule["below"] > 0
    for record in graph["column"] + graph["row"] + graph["native"]:
        assert tuple(record["source"]) in sources
        if record["step"] is not None:
            assert graph["step"][record["step"]]["source"] in (record["source"], ["model", 0])
    for record in graph["row"] + graph["native"] + graph["goal"]:
        assert all(0 <= column < len(graph["column"]) for column in record["columns"])
    for variable in graph["variable"]:
        if variable["column"] is not None:
            assert graph["column"][variable["column"]]["source"] == ["variable", variable["index"]]


MODELS = {"plant": PLANT, "infeasible": INFEASIBLE, "unbounded": UNBOUNDED} | {
    name: (ROOT / "examples" / f"{name}.mod").read_text()
    for name in ("boxes", "depot", "discounts", "market", "seating")
}


@pytest.mark.parametrize(
    "words", [[], ["--no-solve", "--solver", "scip"]], ids=["solved", "native"]
)
@pytest.mark.parametrize("name", MODELS)
def test_the_graph_is_as_documented_and_holds_the_whole_program(explain, name, words):
    graph, answer = explain(MODELS[name], PIECES, "iisfind=1", *words)
    check_schema(graph)
    check_links(graph)
    assert answer["size"] == {
        "columns": len(graph["column"]),
        "integers": sum(column["kind"] == "integer" for column in graph["column"]),
        "rows": len(graph["row"]),
        "nonzeros": sum(len(row["values"]) for row in graph["row"]),
    }
    assert [record["status"] for record in graph["answer"]] == ([] if words else [answer["status"]])


def test_the_program_in_the_graph_has_the_optimum_of_the_model(explain, mpreform):
    graph, _ = explain(MODELS["depot"], "--no-solve")

    def body(record):
        terms = zip(record["values"], record["columns"], strict=True)
        return " + ".join(f"{value} * c{column}" for value, column in terms)

    def between(text, record):
        lower = "-Infinity" if record["lower"] is None else record["lower"]
        return f"{lower} <= {text} <= {'Infinity' if record['upper'] is None else record['upper']}"

    lines = []
    for i, column in enumerate(graph["column"]):
        lines.append(f"var c{i}{' integer' if column['kind'] == 'integer' else ''};")
        lines.append(f"s.t. b{i}: {between(f'c{i}', column)};")
    lines += [f"s.t. r{row['index']}: {between(body(row), row)};" for row in graph["row"]]
    [goal] = graph["goal"]
    lines.append(f"{goal['sense']}imize Goal: {body(goal)} + {goal['constant']};")
    Path("again.mod").write_text("\n".join(lines))
    assert mpreform.json("again.mod")["objective"] == pytest.approx(5)


def test_the_graph_keeps_names_values_and_pieces(explain):
    graph, answer = explain(PLANT, PIECES)
    values = {variable["name"]: variable["value"] for variable in graph["variable"]}
    assert values == answer["values"]
    assert f"Make['{MARKUP}']" in values
    [fit] = [step for step in graph["step"] if "x" in step]
    assert (fit["x"][0], fit["x"][-1]) == (1, 50)
    spacing = 49 / (len(fit["samples"]) - 1)
    logarithms = [math.log(1 + k * spacing) for k in range(len(fit["samples"]))]
    assert fit["samples"] == pytest.approx(logarithms)
    assert fit["y"] == pytest.approx([math.log(x) for x in fit["x"]], abs=0.05)


@pytest.mark.parametrize("words", [["--explain", "no/page.html"], ["writegraph=no/page.html"]])
def test_a_path_that_cannot_be_written(mpreform, small, words):
    assert "cannot write no/page.html: No such file" in mpreform(small(), *words, status=1).stderr


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.builder = TreeBuilder()
        self.feed(html)
        self.root = self.builder.close()

    def handle_starttag(self, tag, attrs):
        self.builder.start(tag, dict(attrs))
        if tag in ("meta", "input", "br", "img"):
            self.builder.end(tag)

    def handle_endtag(self, tag):
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)


@pytest.fixture
def render(need, tmp_path):
    """Returns the body of page.html, once its script has drawn the view at an address."""
    chromium = need("chromium", program=True)

    def draw(address):
        # Chromium's sandbox does not start for root, as which containers run the tests.
        switches = ["--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--dump-dom"]
        switches += ["--disable-background-networking", "--disable-component-update"]
        switches += [f"--user-data-dir={tmp_path / 'profile'}"]
        url = f"{(tmp_path / 'page.html').as_uri()}#{address}"
        done = subprocess.run([chromium, *switches, url], capture_output=True, check=True)
        page = Document(done.stdout.decode()).root
        assert len(page.findall(".//script")) == 2
        assert not page.findall(".//*[@src]")
        return page.find("body")

    return draw


def text(element):
    return "".join(element.itertext())


def cells(element):
    return [[text(cell) for cell in row] for row in element.findall(".//tr[td]")]


def address_of(graph, name):
    records = graph["variable"] + graph["constraint"] + graph["objective"]
    [record] = [record for record in records if record["name"] == name]
    return f"model/{record['type']}/{record['index']}"


def test_a_constraint_stands_beside_its_rules_and_rows(explain, render):
    graph, answer = explain(PLANT, PIECES)
    page = render(address_of(graph, f"Setup['{MARKUP}']"))
    model, program = page.find("main")
    assert f"→ {answer['size']['columns']} columns" in text(page.find("header"))
    assert {"Profit", "Hours", *answer["values"]} <= {text(name) for name in model.iter("b")}
    assert text(program.find("h2")) == f"Setup['{MARKUP}']"
    outermost, *_, innermost = program.iter("details")
    assert innermost in outermost.iter("details")
    assert "big-m" in text(innermost.find("summary"))
    assert f"Make['{MARKUP}'] - 400 Open['{MARKUP}'] ≤ 0" in text(innermost)


def test_the_program_of_a_variable_an_objective_and_a_shared_term(explain, render):
    graph, _ = explain(PLANT, PIECES)

    def program(name):
        return text(render(address_of(graph, name)).find("main")[1])

    assert "Stock - 5000000 Open['nuts'] ≤ 0" in program("Stock")
    assert re.search(r"program's objective: maximize .* \+ 7(?![\d. ])", program("Profit"))
    assert "shares columns that were made for Apart" in program("Near")


def test_a_constraint_shows_the_rows_that_a_step_for_the_whole_model_wrote(explain, render):
    graph, _ = explain(MODELS["market"], "--no-solve", "--solver", "scip")
    own = [r for r in graph["row"] + graph["native"] if r["source"] == ["constraint", 0]]
    assert any(graph["step"][record["step"]]["source"] == ["model", 0] for record in own)
    _, program = render("model/constraint/0").find("main")
    shown = re.findall(r"(row|native) (\d+):", text(program))
    assert sorted(shown) == sorted((record["type"], str(record["index"])) for record in own)


def test_search(explain, render):
    explain(PLANT, PIECES)
    model, _ = render(f"model?name={quote('<IMG src')}").find("main")
    names = [f"{name}['{MARKUP}']" for name in ("Setup", "Make", "Open")]
    assert [text(name) for name in model.iter("b")] == names


def test_the_sizes_by_rule_add_up_to_the_program(explain, render):
    _, answer = explain(PLANT, PIECES)
    rows = cells(render("rules"))
    totals = [sum(int(row[k]) for row in rows) for k in (2, 3, 4, 6)]
    assert totals == [answer["size"][key] for key in ("columns", "integers", "rows", "nonzeros")]


def test_the_largest_big_m_comes_first_with_its_bound_and_advice(explain, render):
    graph, _ = explain(PLANT, PIECES)
    rows = cells(render("bigm"))
    sizes = [big_m["value"] for big_m in graph["big_m"]]
    assert [float(row[0]) for row in rows] == sorted(sizes, reverse=True)
    assert rows[0][:4] == ["5000000", "Store", "Stock - 5000000 Open['nuts'] ≤ 0", "Stock <= 5e+06"]
    assert ["Tighten" in row[4] for row in rows] == [True] + [False] * (len(rows) - 1)


def test_every_big_m_of_one_step_is_listed(explain, render):
    model = """var x >= 0, <= 70; var y >= 0, <= 900; maximize Sum: x + y;
        s.t. Apart: x <= 10 or y <= 20 or x <= 25 and y <= 400;"""
    graph, _ = explain(model, "--no-solve")
    assert len({big_m["step"] for big_m in graph["big_m"]}) == 1
    switched = [
        abs(value)
        for row in graph["row"]
        if min(row["columns"]) < 2
        for column, value in zip(row["columns"], row["values"], strict=True)
        if column >= 2
    ]
    rows = cells(render("bigm"))
    assert [float(row[0]) for row in rows] == sorted(switched, reverse=True) == [880, 500, 60, 45]
    assert [row[3] for row in rows] == ["y <= 900", "y <= 900", "x <= 70", "x <= 70"]


def test_a_step_hangs_under_the_one_that_built_its_subject(explain):
    graph, _ = explain(PLANT, PIECES)
    [fit] = [step for step in graph["step"] if "x" in step]
    [pieces] = [step for step in graph["step"] if step["subject"].startswith("piecewise")]
    assert pieces["parent"] == fit["index"]


def test_dropped_integrality_is_said(explain, render):
    graph, _ = explain(PLANT, PIECES, "relax=1")
    check_schema(graph)
    assert "integrality dropped" in text(render("model").find("header"))


def test_a_cone_is_shown_as_such(explain, render):
    model = "var x; var y; var t >= 0; minimize T: t - x / 2; s.t. Cone: sqrt(x^2 + y^2) <= t;"
    graph, _ = explain(model, "--no-solve", "--solver", "scip")
    check_schema(graph)
    [cone] = graph["native"]
    members = ", ".join(f"t#{column}" for column in cone["columns"])
    assert f"quadratic_cone({members})" in text(render("model/constraint/0").find("main")[1])


def test_a_point_that_fails_the_check(mpreform, render):
    subprocess.run(
        [Path(mpreform.path).parents[1] / "tests/formats/write_failed_check"], check=True
    )
    graph = read_graph()
    check_schema(graph)
    found = [(tuple(record["source"]), record["amount"]) for record in graph["violation"]]
    assert found == [(("variable", 0), 2), (("constraint", 0), 7), (("constraint", 1), 1)]
    view = render("answer").find("main")
    assert "The point fails the check" in text(view)
    assert "holds at this point" not in text(view)
    assert cells(view.find(".//table")) == [["x", "2"], ["<b>room", "7"], ["either", "1"]]


def test_a_function_is_plotted_against_its_pieces(explain, render):
    graph, _ = explain(PLANT, PIECES)
    [fit] = [step for step in graph["step"] if "x" in step]
    [figure] = render("functions").iter("figure")
    for curve, heights in (("function", fit["samples"]), ("pieces", fit["y"])):
        points = figure.find(f".//polyline[@class='{curve}']").get("points").split()
        depths = [float(point.split(",")[1]) for point in points]
        shares = [(depth - depths[0]) / (depths[-1] - depths[0]) for depth in depths]
        assert depths[0] > depths[-1]
        assert shares == pytest.approx(
            [(y - heights[0]) / (heights[-1] - heights[0]) for y in heights]
        )
    assert "(Ads) in Profit" in text(figure)
    assert 0 < float(re.search(r"gap: (.*)\.", text(figure))[1]) < 0.1


def test_the_solution_and_its_check(explain, render):
    _, answer = explain(PLANT, PIECES)
    view = render("answer").find("main")
    shown = {name: value for name, value, _ in cells(view)}
    assert {name: float(shown[name]) for name in answer["values"]} == pytest.approx(
        answer["values"]
    )
    assert float(shown["Profit"]) == pytest.approx(answer["objective"])
    assert shown["Store"] == "true"
    assert "Every constraint and bound of the model holds" in text(view)


def test_the_infeasible_set(explain, render):
    explain(INFEASIBLE, "iisfind=1")
    view = render("answer").find("main")
    members = {"Either": "constraint", "Sum": "constraint", "x": "lower bound", "y": "lower bound"}
    assert {name: part for name, part, _ in cells(view)} == members
    assert "Without any one of them" in text(view)
    assert "holds" not in text(view)
    assert "found infeasible" in text(render("model/constraint/0").find("main"))


def test_the_variables_that_run_away(explain, render):
    explain(UNBOUNDED)
    [[name, direction]] = cells(render("answer").find(".//table"))
    assert name == "x"
    assert float(direction) > 0


def test_a_large_model_is_drawn_in_part_and_searched_in_full(explain, render):
    model = "var x {0..5000} >= 0, <= 9; s.t. Pair {i in 1..5000}: x[i - 1] + x[i] <= 10;"
    explain(model, "--no-solve")
    listed, _ = render("model").find("main")
    assert len(listed.findall(".//a")) == 200
    assert "9,801 items left" in text(listed)
    _, program = render("model?name=Pair[5000]").find("main")
    assert "x[4999] + x[5000] ≤ 10" in text(program.find("div"))
