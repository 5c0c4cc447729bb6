"""Declarations and data statements."""

import pytest

TABLE = """set I := {'a', 'b'}; set J := 1..2; param p {I, J}; param q {I, J} default 0;"""
CODE = "1000 * p['a',1] + 100 * p['a',2] + 10 * p['b',1] + p['b',2]"


@pytest.mark.parametrize(
    "data",
    [
        "param p := a 1 1  a 2 2  b 1 3  b 2 4;",
        "param p = a,1,1,\n'a',2,2, \"b\", 1, 3, b 2 4",
        "param p : 1 2 := a 1 2  b 3 4;",
        "param p (tr) : a b := 1 1 3  2 2 4;",
        "param p (tr) a b := 1 1 3  2 2 4;",
        "param p : 1 := a 1 b 3 : 2 := a 2 b 4;",
        "param p := [a,*] 1 1 2 2 [*,1] b 3 [b,2] 4;",
        "param p default 3 : 1 2 := a 1 2 b . 4;",
        "param : q p := a 1 . 1  a 2 9 2  b 1 . 3  b 2 . 4;",
        "param default 4 : p := a 1 1  a 2 2 [b,*] 1 3;",
        "param p := a 1 1 /* c */ a 2 +2 # c\n; param p := b 1 .3e1 b 2 4.;",
    ],
)
def test_every_form_of_a_table_gives_the_same_values(ampl, data):
    assert ampl.value(f"{TABLE} data; {data}", CODE) == 1234


@pytest.mark.parametrize(
    "data",
    [
        "set A := (1,x) (1,y) (2,y);",
        "set A := 1 x 1 y 2 y;",
        "set A := (1,*) x y (*,y) 2;",
        "set A : x y := 1 + + 2 - +;",
        "set A (tr) : 1 2 := x + - y + +;",
        "param : A : w := 1 x 5  1 y 6  2 y 7;",
    ],
)
def test_every_form_of_a_set_gives_the_same_members(ampl, data):
    same = "A = {(1,'x'), (1,'y'), (2,'y')}"
    assert ampl.value(f"set A dimen 2; param w {{A}}; data; {data}", same) == 1


def test_tables_of_three_ways(ampl):
    model = "param p {1..2, 1..2, 1..2}; data; param p"
    same = "forall {i in 1..2, j in 1..2, k in 1..2} p[i,j,k] = 100 * i + 10 * j + k"
    for data in [
        ":= [1,*,*] : 1 2 := 1 111 112 2 121 122 [2,*,*] (tr) : 1 2 := 1 211 221 2 212 222;",
        ": 1 2 := 1 1 111 112  1 2 121 122  2 1 211 212  2 2 221 222;",
        ": 1 1 2 2 : 1 2 1 2 := 1 111 112 121 122  2 211 212 221 222;",
    ]:
        assert ampl.value(model + data, same) == 1


def test_unquoted_strings_families_and_starting_values(ampl):
    printed = ampl.printed("""
        set S; set F {S}; param name {S} symbolic default 'none'; var x {S} := 4;
        data;
        set S := 14-17 1e 007 A.b Zürich;
        set F[7] := ; set F[1e] := in set;
        param name := A.b 'it''s';
        var x := Zürich 2.5;
        display S, F, name['A.b'], x['Zürich'] + x[7];""")
    assert printed.split("\n\n") == [
        "set S := 14-17 1e 7 A.b Zürich;",
        "set F['1e'] := in set;",
        "set F[7] :=;",
        "name['A.b'] = 'it''s'\nx['Zürich'] + x[7] = 6.5\n",
    ]


def test_a_network_and_columns_state_the_same_problem_as_rows(ampl):
    data = """set N := 1..4; set A := {(1,2), (1,3), (2,3), (2,4), (3,4)};
        param b {n in N} := if n = 1 then -5 else if n = 4 then 5;"""
    rows = """var f {A} >= 0 <= 3; minimize z: sum {(i,j) in A} (i * j - 1) * f[i,j];
        s.t. flow {n in N}: sum {(i,n) in A} f[i,n] - sum {(n,j) in A} f[n,j] = b[n];"""
    network = """minimize z; node flow {n in N}: net_out = -b[n];
        arc f {(i,j) in A} >= 0, <= 3, from flow[i], to flow[j], obj z i * j - 1;"""
    columns = """minimize z: to_come; subj to flow {n in N}: b[n] = to_come;
        var f {(i,j) in A} >= 0 <= 3 obj z i * j - 1,
            coeff {n in {i, j}} flow[n] if n = i then -1 else 1;"""
    for text in (rows, network, columns):
        assert ampl.optimum(data + text) == 50


@pytest.mark.parametrize(
    ("attributes", "nearest"),
    [
        ("in {0} union interval[5, 9]", 5),
        ("in {1, 2.5, 7}", 2.5),
        ("in integer[0, 9] inter interval[3.5, Infinity)", 4),
        ("in 0..9 by 3, in 0..9 by 2", 6),
        ("in [4, 8], >= 4.5, >= 0", 4.5),
        ("integer in interval(3, 9)", 4),
        (": binary", 1),
        ("= 7, >= 0", 7),
    ],
)
def test_the_domain_of_a_variable(ampl, attributes, nearest):
    assert ampl.value(f"var x {attributes}; minimize z: abs(x - 3.1);", "x") == nearest


def test_a_branch_that_the_data_rules_out_is_not_evaluated(ampl):
    assert (
        ampl.optimum("""
        var stock {1..3} >= 0;
        var before {t in 1..3} = if t = 1 then 10 else stock[t-1];
        grows {t in 1..3} : stock[t] >= before[t] + t;
        never {if 1 > 2}: stock[0] = 0;
        s.t. guarded {t in 1..3}: t > 1 ==> stock[t-1] <= 99;
        minimize last "an alias": stock[3];""")
        == 16
    )


def test_mathprog_runs_its_commands_after_the_data(ampl):
    printed = ampl.printed("""
        param n, default 1, > 0; var x, >= 0; maximize z: x; s.t. c: x, <= n;
        solve;
        param twice := 2 * x;
        check twice = 10;
        for {i in 1..2} printf "%g %g %g\\n", i, twice, c.dual;
        data;
        param n := 5;\nend;\n""")
    assert printed == "1 10 1\n2 10 1\n"


def test_data_in_a_file_after_the_solve_command(ampl):
    (ampl.folder / "d.dat").write_text("param n := 5;")
    assert ampl.optimum("param n; var x <= n; maximize z: x; solve; display x;", "d.dat") == 5


def test_a_reversed_range_keeps_its_members(ampl):
    model = "set S ordered by reversed Reals := 0..1 by 0.1; param p {0..1 by 0.1} := 1;"
    assert ampl.printed(model + "print sum {i in S} p[i], first(S), last(S);") == "11 1 0\n"


def test_a_variable_in_a_long_range_is_an_integer_between_its_ends(ampl):
    model = "var x {1..2000} in 3..9e7; maximize z: x[1] - x[2]; c: 2 * x[1] <= 21;"
    assert ampl.optimum(model) == 7


def test_a_second_definition_of_a_variable_is_refused(ampl):
    assert "m.mod:1:12: x is already defined" in ampl.error("var x = 1, = 2;")
