# Put items in three groups, where each pair in one group costs or earns something.
set ITEMS := 1..8;
set PAIRS := {i in ITEMS, j in ITEMS: i < j};
param groups := 3;
param together {(i,j) in PAIRS} := 9 - (13 * i * i + 7 * j * j * j + i * j) mod 19;
var Group {ITEMS} integer, >= 1, <= groups;
