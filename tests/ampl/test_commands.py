"""Commands and scripts."""

import pytest

LP = """
param cap default 4; var x >= 0; var y >= 0 <= 3;
maximize gain: 3 * x + 2 * y;
minimize spend: x + y + 1;
s.t. room: x + y + 1 <= cap + 1;
s.t. mix: 1 >= x - y;
"""


@pytest.mark.parametrize(
    ("script", "objective"),
    [
        ("", 10.5),
        ("solve; let cap := 2; solve;", 5.5),
        ("fix y := 1;", 8),
        ("fix y := 1; solve; unfix y; solve;", 10.5),
        ("solve; fix x; let cap := 9; solve;", 13.5),
        ("drop mix;", 12),
        ("drop mix; restore _con[2];", 10.5),
        ("objective spend;", 1),
        ("drop gain;", 1),
        ("data; param cap := 2; solve; reset data; solve;", 10.5),
        ("data; param cap := 9; update data; data; param cap := 2;", 5.5),
        ("solve; reset; var x <= 2; maximize gain: x;", 2),
        ("solve; s.t. cut: gain <= 7; solve;", 7),
        ("problem P: x, gain, room; problem Q: y, gain; solve Q; solve P;", 9),
        ("option solver nonesuch, nonesuch_options 'fast objno 2 log=a';", 1),
        ("option mp_options 'objno=2'; solve; option mp_options ''; solve;", 10.5),
        ("quit; drop mix;", 10.5),
    ],
)
def test_a_script_changes_the_problem(ampl, script, objective):
    assert ampl.optimum(LP + script) == objective


def test_the_command_line_wins_over_the_script(ampl):
    assert ampl.optimum(LP + "option glpk_options 'objno=2';", "objno=1") == 10.5


def test_a_script_cannot_have_a_file_written(ampl):
    printed = ampl.printed(LP + "option mp_options 'writeprob=a.lp writeprob=1 solver:log=b';")
    assert (printed.count("--allow-write"), printed.count("ignored")) == (1, 2)
    assert [path.name for path in ampl.folder.iterdir()] == ["m.mod"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("room.dual", 2.5),
        ("mix", 0.5),
        ("room.body + 10 * room.ub", 44),
        ("y.slack + 10 * y.ub + y.rc", 31.5),
        ("_obj[2] + 10 * _nvars + 100 * _ncons", 225),
        ("solve_result_num + (_varname[2] = 'y')", 1),
    ],
)
def test_suffixes_and_generic_names(ampl, expression, expected):
    assert ampl.value(LP, expression) == expected


def test_values_after_an_infeasible_solve_are_unknown(ampl):
    script = "s.t. much: x >= 9; solve; print x, gain, much.iis, x.iis; if x = 0 then print 0;"
    answer = ampl.read(LP + script, "iisfind=1", "--eval", "x >= 0")
    assert (answer["status"], answer["eval"]) == ("infeasible", {"x >= 0": None})
    assert answer["output"] == "NaN NaN mem non\n"


def test_suffixes_reach_the_library(ampl):
    assert (
        ampl.optimum("""
        var x {1..4} >= 0 <= 1; maximize z: 5 * x[1] + x[2] + 2 * x[3] + 3 * x[4];
        suffix sosno IN, integer; suffix ref IN;
        let {i in 1..4} x[i].sosno := -1; let {i in 1..4} x[i].ref := i;""")
        == 6
    )


def test_column_generation_reaches_the_bound_of_the_full_model(ampl):
    widths = "set W := {3, 4, 5}; param need {w in W} := 40 - 3 * w;"
    full = ampl.optimum(f"""{widths}
        set P := {{a in 0..3, b in 0..2, c in 0..2: 3 * a + 4 * b + 5 * c <= 11}};
        var cut {{P}} >= 0; minimize rolls: sum {{(a,b,c) in P}} cut[a,b,c];
        s.t. fill {{w in W}}:
            sum {{(a,b,c) in P}} (if w = 3 then a else if w = 4 then b else c) * cut[a,b,c]
            >= need[w];""")
    assert (
        full
        == ampl.solve(f"""{widths}
        param n default 0; param pieces {{W, 1..n}} default 0; param price {{W}} default 0;
        var cut {{1..n}} integer >= 0; minimize rolls: sum {{j in 1..n}} cut[j];
        s.t. fill {{w in W}}: sum {{j in 1..n}} pieces[w,j] * cut[j] >= need[w];
        var use {{W}} integer >= 0; minimize reduced: 1 - sum {{w in W}} price[w] * use[w];
        s.t. fits: sum {{w in W}} w * use[w] <= 11;
        problem Master: cut, rolls, fill; option relax_integrality 1;
        problem Pattern: use, reduced, fits; option relax_integrality 0;
        for {{w in W}} {{ let n := n + 1; let pieces[w,n] := 1; }}
        repeat {{
            solve Master;
            let {{w in W}} price[w] := fill[w].dual;
            solve Pattern;
            if reduced > -1e-6 then break;
            let n := n + 1;
            let {{w in W}} pieces[w,n] := use[w];
        }}
        solve Master;""")["objective"]
    )


def test_assignments_reach_all_that_is_computed_from_them(ampl):
    printed = ampl.printed("""
        set S default {1, 2}; set T := S cross S; param k default 1;
        param total := k * card(T); param step {i in 1..3} default if i = 1 then k else step[i-1];
        var x {s in S} := s;
        print total, step[3];
        let k := 2; let x[2] := 9; let S := {2, 3, 1}; let step[2] := 7;
        print total, step[1], step[3], {s in S} x[s];
        for {s in S} let S := S diff {s} union {10 * s};
        print {s in S} s;""")
    assert printed == "4 1\n18 2 7 9 3 1\n20 30 10\n"


def test_loops_and_branches(ampl):
    printed = ampl.printed("""
        param k default 0;
        for outer {i in 1..9} for {j in 1..9} {
            if j > i then continue outer; else if i = 3 then break outer;
            else printf "%d%d ", i, j;
        };
        repeat while k < 2 { let k := k + 1; }
        repeat { let k := 10 * k; } until k > 100;
        option note 'a b'; option note ($note & k);
        printf {i in 1..2}: "%s %5.2e%%\\n", $note, k * i;""")
    assert printed == "11 21 22 a b200 2.00e+02%\na b200 4.00e+02%\n"


def test_display_and_expand(ampl):
    printed = ampl.printed("""
        param p {i in 1..2} := i / 3; var x {1..2} >= 0 <= 5;
        s.t. c {i in 1..1}: 2 * x[i] - 1 >= x[2];
        param m {i in 1..2, j in {'a', 'b'}} := 10 * i;
        display p, x.ub; option display_1col 0; display m;
        display {i in 1..2} (2 * i, p[i] > 0.5); expand c;""")
    assert printed.split("\n\n") == [
        ":         p  x.ub  :=\n1  0.333333     5\n2  0.666667     5\n;",
        "m [*,*]\n:   a   b  :=\n1  10  10\n2  20  20\n;",
        ":  2 * i  p[i] > 0.5  :=\n1      2           0\n2      4           1\n;",
        "subject to c[1]:\n\t2*x[1] - x[2] >= 1;",
        "",
    ]


def test_files_are_found_beside_the_one_that_names_them(ampl):
    (ampl.folder / "sub").mkdir()
    files = {
        "all.run": "model lp.mod; for {i in 1..2} { reset data; "
        "data ('d' & i & '.dat'); include 's.run'; }",
        "lp.mod": LP,
        "d1.dat": "param cap := 2;",
        "d2.dat": "data;\nparam cap 1",
        "s.run": "solve; print gain;",
    }
    for name, text in files.items():
        (ampl.folder / "sub" / name).write_text(text)
    assert ampl.run("sub/all.run")["output"] == "5.5\n3\n"


def test_without_solving_later_commands_are_checked_but_not_run(ampl):
    answer = ampl.read(LP + "print 1; repeat { solve; } until x > 0; print 2;", "--read-only")
    assert (answer["status"], answer["output"]) == ("read", "1\n")
    assert "z is not declared" in ampl.error(LP + "solve; print z;", "--read-only")


def test_rounding_noise_decides_no_comparison_but_a_small_tolerance_does(ampl):
    model = """var x {1..3}; var zero = x[1] + x[2] - x[3];
        fix x[1] := .1; fix x[2] := .2; fix x[3] := .3;"""
    assert ampl.value(model, "(zero = 0) + 2 * (zero > 0) + 4 * (abs(zero) < 1e-12)") == 5


def test_an_option_that_is_not_set_reads_as_its_default(ampl):
    text = "print num($display_precision), num($relax_integrality), length($other); end;"
    assert ampl.printed(text) == "6 0 0\n"


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        (
            "param ok := if solve_result = 'solved' then 1; set S := 1..ok;"
            "for {k in {2, -1, 3}} { let cap := k; solve; print ok, card(S); }",
            "1 1\n0 0\n1 1\n",
        ),
        (
            "problem P: x, y, gain, room; param n := P.result_num;"
            "print n; solve P; print n; repeat { let cap := cap - 3; solve; } until n > 0;"
            "print cap; let cap := 1; solve;",
            "-1\n0\n-2\n",
        ),
        (
            "param p symbolic := $mode; option mode a; print p; option mode b; print p;"
            "environ E; option mode c; print p; environ Initial; print p;",
            "a\nb\nc\nb\n",
        ),
        ("param p symbolic := x.astatus; print p; fix x; print p;", "in\nfix\n"),
        ("param n := _sncons; print n; drop mix; print n; s.t. c: x <= 1; print n;", "2\n1\n2\n"),
        (
            "option size 1; var z {1..num($size)}; param start {j in 1.._nvars} := j;"
            "print start[3]; option size 2; print start[4];",
            "3\n4\n",
        ),
        ("param p := _var[1].val; print p; let x := 1; print p; solve; print p;", "0\n1\n2.5\n"),
        (
            "param p {1.._nvars} := Uniform01(); param q; let q := p[1]; let x := 1; solve;"
            "print q = p[1];",
            "1\n",
        ),
    ],
)
def test_a_declaration_follows_the_state_of_the_run(ampl, script, printed):
    lines = ampl.printed(LP + script).splitlines(keepends=True)
    assert "".join(line for line in lines if "warning" not in line) == printed


def test_the_problem_follows_an_option_that_it_reads(ampl):
    model = "option least 2; var x >= num($least); minimize z: x; expand z; option least 3;"
    assert ampl.optimum(model) == 3


def test_reset_empties_a_problem_that_was_built_but_not_solved(ampl):
    assert ampl.solve(LP + "expand; reset; solve;")["values"] == {}
