"""MathProg: how it is told from AMPL, what it prints, and the switches of glpsol."""

import re
import subprocess

import pytest

BAG = "param cap; var x >= 0; maximize z: 5 * x; s.t. bag: cap >= 2 * x;\n"
ASK = "solve; printf '%g %g\\n', bag, bag.dual;\n"
DATA = "data; param cap := 8;\n"
AMPL, MATHPROG = "2.5 2.5", "-8 -2.5"


@pytest.mark.parametrize(
    ("text", "words", "printed"),
    [
        (BAG + ASK + DATA + "end;", [], MATHPROG),
        (BAG + ASK + DATA, [], MATHPROG),
        (BAG + ASK, ["cap.dat"], MATHPROG),
        (BAG + ASK, ["cap.txt"], MATHPROG),
        (BAG.replace("cap;", "cap := 8;") + ASK + "end; # let", [], MATHPROG),
        (BAG.replace("cap;", "cap := 8;") + ASK + "/* end; */", [], AMPL),
        (BAG.replace("cap;", "cap := 8;") + ASK, ["--math"], MATHPROG),
        (BAG + DATA + ASK + "end;", [], AMPL),
        (BAG + "let cap := 8;" + ASK + "end;", [], AMPL),
        (BAG + "for {1..1} { let cap := 8; }" + ASK + "end;", [], AMPL),
        (BAG + "either: x >= 9 ==> cap >= 0;" + ASK + DATA + "end;", [], AMPL),
        (BAG + "end;", ["cap.dat", "ask.run"], AMPL),
        (BAG + ASK + DATA + "end;", ["--dialect", "ampl"], AMPL),
        (BAG + DATA + ASK, ["--dialect=mathprog"], MATHPROG),
    ],
)
def test_the_dialect_is_decided_by_the_rule(ampl, text, words, printed):
    ampl.write({"cap.dat": DATA, "cap.txt": "param cap := 8;", "ask.run": ASK})
    assert ampl.printed(text, *words).splitlines()[-1] == printed


def test_a_name_that_the_dialects_read_differently_is_warned_of(ampl):
    model = BAG.replace("cap;", "cap := 8;")
    assert "bag is its dual value, as in AMPL" in ampl.printed(model + ASK)
    assert ampl.printed(model + "option solver glpk;" + ASK) == AMPL + "\n"


def test_an_objective_is_printed_without_its_constant_but_reported_with_it(ampl):
    answer = ampl.solve("var x >= 1; minimize z: x + 9; solve; printf '%g', z; end;", "--eval=z")
    assert (answer["objective"], answer["eval"]["z"]) == (10, 10)
    assert answer["output"].endswith("without its constant term, as glpsol gives it\n1")


SETS = """set S; set P dimen 2; set E; set F {S}; param p {S} default 1.5;
param q {s in S} := 1 / 3; param t symbolic := "it's"; param unused {S} default 7;
var x {S} >= 0, <= 3; var y >= 1; var k = 2;
var idle integer; maximize o: sum {s in S} p[s] * x[s] - y + k;
s.t. c {s in S}: x[s] + 1 <= 2 * y + 1; s.t. r: 1 <= y + 2 <= 8; s.t. flipped: 5 >= y; solve;
"""
SET_DATA = """data; set S := a 'b c'; set P := (1,x) (2,y); set E := ; set F[a] := 1 2;
param p := a 2;"""
TEXTS = {
    "entities": "display S, P, E, F, p, q, t, unused, x, y, k, o, c, r, flipped;",
    "suffixes": "display x['a'].dual, y.ub, r.lb, r.ub, flipped.lb, flipped.val, o.dual, k.lb;",
    "values": "display 1 / 3, 1e20, 'a b', '12', '', 1 > 2, (1, 'a'),"
    "P cross S, E diff E, 'a' & 1 / 3;",
    "dummies": "display {s in S, (i, j) in P: i = 1} s, j, x[s];\nfor {i in 1..2} display i;",
    "formats": r"printf '%d %i %s %5.2s|%.0g %-4s|\q\\\r\t%d%%\n',"
    "2.5, -2.5, 1 / 3, 'abc', 123, 'é', 1, 2;"
    r"printf '%d and %d\n', 1;",
    "arithmetic": "display 7 mod -3, -7 mod 3, 7 mod 0, round(-2.5), round(-0.125, 2), .1 + .2;",
    "steps": "display 0 .. 0.3 by 0.1, 1 .. 0.4 by -0.2, 0 .. 1 by 0.25;",
    "chance": "param u {1..99} := Uniform(2, 5); display Irand224(), Normal(1, 4), u, Normal01();",
    "times": "display time2str(str2time('98 feb 3', '%y %b %d'), '%C %e %g %k %l %P %R %V');",
    "files": "printf 'a' > t; printf {i in 1..2} '%d', i > t; printf 'b' >> 'i' & 't''s';"
    "table out {s in S} OUT 'CSV' 'out': s, x[s] / 7 ~ share, '\"1' ~ text;",
}
MODELS = {name: SETS + text + SET_DATA for name, text in TEXTS.items()} | {
    "order of use": "var x {1..4} >= 0; minimize z: x[3] + 2 * x[1]; c: x[2] >= 1;"
    "solve; display x;",
    "integers": "var n integer >= 0; minimize z: n; c: 2 * n >= 3;solve; display c.dual, n.status;",
    "statuses": "var x >= 0; var y >= 0, <= 2; var w >= 1; var f = 1; var v;"
    "maximize z: 3 * x + 5 * y - w + f; a: x + y + w <= 9; b: 1 <= x; c: v + x = 4; d: 7 >= x - f;"
    "e: 2 >= w - v - x; solve; display x.status, y.status, w.status, f.status, v.status, z.status,"
    "a.status, b.status, c.status, d.status, e.status;",
    "a turned row": "var x; minimize z: x; c: 5 <= x; solve; display c.status;",
    "commas": "param p {1..2}; display p; data; param p := 1 10,2 20;",
    "faulty data that is not used": "param p {1..2} >= 0; display 1; data; param p := 3 -1;",
}


def files_after(folder):
    files = {path.name: path.read_text() for path in folder.iterdir() if path.name != "m.mod"}
    for name in files:
        (folder / name).unlink()
    return files


@pytest.mark.parametrize("name", MODELS)
def test_the_output_is_that_of_glpsol(ampl, name):
    ampl.solve(MODELS[name] + "\nend;\n", "-y", "shown", "--allow-write", ".", "--seed", "5")
    ours = files_after(ampl.folder)
    subprocess.check_output(
        ["glpsol", "-m", "m.mod", "-y", "shown", "--seed", "5"], cwd=ampl.folder
    )
    assert ours == files_after(ampl.folder)


def test_codes_in_quotes_stay_text_as_in_glpsol(ampl):
    ampl.write({"codes.csv": '"code","version"\n"01234","1.10"\n"7","2"\n'})
    model = """set C; param v {C} symbolic; table t IN "CSV" "codes.csv": C <- [code], v ~ version;
    display C, v; end;\n"""
    ours = ampl.printed(model)
    subprocess.check_output(["glpsol", "-m", "m.mod", "-y", "shown"], cwd=ampl.folder)
    assert "'01234'" in ours and ours == (ampl.folder / "shown").read_text()


def test_data_that_a_switch_names_replaces_that_of_the_model(ampl):
    model = "param more default 0;" + BAG.replace("cap >=", "cap + more >=") + ASK + DATA + "end;"
    ampl.write({"m.txt": model, "a.txt": "data; param cap := 2; end;", "b": "param more := 4;"})
    assert ampl.run("-d", "a.txt", "--model", "m.txt", "--data=b", "--cuts")["objective"] == 15


def test_check_solves_nothing_but_still_writes(ampl):
    assert ampl.read(BAG + ASK + DATA, "--check")["status"] == "read"
    answer = ampl.read(BAG + ASK + DATA, "--check", "--wlp", "a.txt", "--wfreemps", "b.txt")
    assert (answer["status"], answer["output"].count("-2.5")) == ("converted", 0)
    for switches in (["--lp", "a.txt"], ["--freemps", "b.txt"]):
        report = subprocess.check_output(
            ["glpsol", *switches, "-w", "/dev/stdout"], cwd=ampl.folder
        )
        assert re.search(rb"Objective: .* = -?20 ", report)


def test_the_limits_of_glpsol_are_ours(ampl):
    assert "lim:time" in ampl.error("repeat {}", "--tmlim", "0.1")
    assert "mip:gap" in ampl.error("var x;", "--mipgap", "-1")
    assert ampl.optimum("var n integer <= 2.5; maximize z: n;", "--nomip") == 2.5


def test_the_display_file_replaces_no_model(ampl):
    assert "the model that was read" in ampl.error(BAG + DATA, "-y", "./m.mod")
    assert ampl.text_of("m.mod") == BAG + DATA
