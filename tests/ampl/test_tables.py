"""Tables in CSV and .tab files."""

import csv

import pytest

READ = """set S; param cost {S}; param note {S} symbolic default '-';
table t IN "CSV" "t.csv": S <- [name], cost, note;
printf {s in S} "%s|%g|%s|%d\\n", s, cost[s], note[s], if s = 7 then 1 else 0;
end;"""
CLEAN = "name,cost,note\nZürich,1.5,a b\n7,-20,\n"
AS_SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no last newline": CLEAN[:-1],
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "a line that names the separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "all in quotes": '"name","cost","note"\n"Zürich","1.5","a b"\n"7","-20",""\n',
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "blanks": CLEAN.replace(",", " ,\xa0"),
    "a title": "The name, and the cost\n\n" + CLEAN,
    "spare separators": CLEAN.replace("\n", ",,\n"),
    "other columns": 'id,NOTE,x,Name,cost\n1,a b,"u,\nv",Zürich,1.5\n2,,,7,-2e1\n',
}
FAULTS = {
    "name,price,note\na,1,x": "t.csv:1:1: this table has no column named 'cost'",
    "name,cost,cost,note\na,1,2,x": "more than one column named 'cost'",
    "name,cost,note\na,1,5,x": "t.csv:2:7: this row has more than the 3 field(s)",
    "name,cost,note\na,1": "this row has 2 field(s), but the header has 3",
    "name,cost,note\na,n/a,x": "t.csv:2:3: the column 'cost' needs numbers, not 'n/a'",
    "name;cost;note\na;1,234;x": "a decimal comma or a thousands separator",
    "name;cost;note\na;1.234;x\nb;2,5;x": "a decimal comma or a thousands separator",
    'name,cost,note\na,"1,250","3,4"': "a decimal comma or a thousands separator",
    'name,cost,note\n"1,2","1,250",x': "a decimal comma or a thousands separator",
    'name,cost,note\n"a,1,x': "never closed",
    'name,cost,note\n"a"b,1,x': "after its closing quote",
    "name,cost,note\n,1,x": "this row has no key",
    "name,cost,note\na,1,x\na,2,y": "t.csv:3:1: the member 'a' is listed twice",
    "name,cost,note\na,,x": "no value for cost['a']",
    "PK\x03\x04\x14\0\x06": "save a spreadsheet as CSV",
    "": "no column named 'name'",
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_table_reads_the_same_however_it_was_saved(ampl, form):
    ampl.write({"t.csv": AS_SAVED[form]})
    assert ampl.printed(READ) == "Zürich|1.5|a b|0\n7|-20|-|1\n"


@pytest.mark.parametrize("text", FAULTS)
def test_a_faulty_table_is_refused_with_its_cause(ampl, text):
    ampl.write({"t.csv": text})
    assert FAULTS[text] in ampl.error(READ)


@pytest.mark.parametrize("row", ["a;1.234;x", "a;1.234;1.2", "1.1;1.234;x"])
@pytest.mark.parametrize("separator", ";\t")
def test_points_that_may_set_thousands_apart_are_warned_of(ampl, row, separator):
    ampl.write({"t.csv": ("name;cost;note\n" + row).replace(";", separator)})
    assert "could be thousands separators" in ampl.printed(READ)


def test_another_code_page_is_warned_of(ampl):
    ampl.write({"t.csv": CLEAN.replace("Zürich", "Москва").encode("cp1251")})
    assert "save it as UTF-8" in ampl.printed(READ)


def test_quotes_keep_digits_text_where_other_fields_have_none(ampl):
    ampl.write({"t.csv": 'name,cost,note\n"7","2",x'})
    assert ampl.printed(READ) == "7|2|x|0\n"


GRID = "set R; set C := {'u', 'v'}; param m {R, C}; set RC dimen 2;"


@pytest.mark.parametrize(
    ("table", "files"),
    [
        ("table T IN: R <- [r ~ row], {c in C} <m[r,c] ~ (c)>; read table T;",
         {"T.tab": "ampl.tab 1 2\nrow u v\n'a b' 1 2\nc\t3  4\n"}),
        ("load amplcsv.dll; table T IN 'amplcsv' 'g' 'sep=colon': [R] IN;"
         "table U IN 'amplcsv' 'header=false': RC <- [i, j], m; read table T; read table U;",
         {"g.csv": "R:x\na b:0\nc:0\n", "U.csv": "a b,u,1\na b,v,2\nc,u,3\nc,v,4\n"}),
        ("let R := {'a b', 'c'}; table T {c in C} IN (c & '.tab'): [row], m[row,c] ~ m;"
         "for {c in C} read table T[c]; read table T['u'];",
         {"u.tab": "ampl.tab 1 1\nrow m\n'a b' 1\nc 3",
          "v.tab": "ampl.tab 1 1\nrow m\n'a b' 2\nc 4"}),
    ],
)  # fmt: skip
def test_the_forms_of_a_table_that_is_read(ampl, table, files):
    ampl.write(files)
    assert ampl.printed(GRID + table + "print {r in R} (r, {c in C} m[r,c]);") == "a b 1 2 c 3 4\n"


PLAN = """set S := {'a', 'b,"c'}; param p {s in S} := length(s); param few {{'a'}} := 9;
var x {s in S} >= p[s] / 4; minimize z: sum {s in S} x[s]; solve;"""


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        ("[S], p, few, x, x.rc", [["S", "p", "few", "x", "x.rc"], ["a", "1", "9", "0.25", "1"],
                                  ['b,"c', "4", "", "1", "1"]]),
        ("{s in S: p[s] < 2} -> [Key], 2 * x[s] ~ Twice", [["Key", "Twice"], ["a", "0.5"]]),
        ("[K], {s in {'a'}} (x[s] ~ X, p[s] + 1 ~ 'P 1')", [["K", "X", "P 1"], ["a", "0.25", "2"]]),
        ("1..2 -> [k ~ K], {s in {'a'}} <k * p[s] ~ (s)>", [["K", "a"], ["1", "1"], ["2", "2"]]),
        ("[], z, p IN", [["z"], ["1.25"]]),
    ],
)  # fmt: skip
def test_the_forms_of_a_table_that_is_written(ampl, columns, rows):
    ampl.solve(f"{PLAN} table T OUT 'amplcsv': {columns}; write table T;", "--allow-write", ".")
    assert list(csv.reader(ampl.text_of("T.csv").splitlines())) == rows


@pytest.mark.parametrize("strings", ["", "'amplcsv'", "'amplcsv' 'sep=semicolon' 'quote=single'"])
def test_a_table_reads_back_as_it_was_written(ampl, strings):
    script = f"""set S := {{1, '1', 'it''s', 'a "b", c;', ' x', '.'}}; set T; param q {{T}};
        param p {{s in S}} := 1 / (2 + ord(s, S));
        table Out OUT {strings}: S -> [k], p; write table Out; delete Out;
        table Out IN {strings}: T <- [k], q ~ p; read table Out;"""
    same = "S = T and forall {s in S} p[s] = q[s]"
    assert ampl.solve(script, "--allow-write", ".", "--eval", same)["eval"][same] == 1


def test_a_long_code_keeps_all_its_digits(ampl):
    codes = ["12345678901234567890", "12345678901234567891", "9007199254740993"]
    ampl.write({"t.csv": "name,cost,note\n" + "".join(f"{code},1e17,{code}\n" for code in codes)})
    assert ampl.printed(READ) == "".join(f"{code}|1e+17|{code}|0\n" for code in codes)


def test_a_short_row_without_a_header_is_held_against_the_declaration(ampl):
    ampl.write({"t.csv": "a;1\n"})
    model = 'set S; param p {S}; table t IN "t.csv" "header=false": S <- [k], p; read table t;'
    assert "1 field(s), but the declaration has 2; without a header, sep=" in ampl.error(model)
