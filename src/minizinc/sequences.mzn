% Tables, automata and decision diagrams.

predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
  if length(x) = 0 then true else mpreform_table_int(array1d(x), array1d(t)) endif;

predicate fzn_table_bool(array[int] of var bool: x, array[int, int] of bool: t) =
  if length(x) = 0 then true else mpreform_table_bool(array1d(x), array1d(t)) endif;

predicate fzn_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d, int: q0,
                      set of int: F) =
  mpreform_regular(array1d(x), Q, S, array1d(d), q0, F, 1);

predicate fzn_regular_set(array[int] of var int: x, int: Q, set of int: S,
                          array[int, int] of int: d, int: q0, set of int: F) =
  mpreform_regular(array1d(x), Q, card(S), array1d(d), q0, F, min(S));

% A walk through a graph spells x. Each step is five numbers: the place of x that it may spell, or 0
% for any; the state that it leaves; its symbol; the state that it enters; and its cost. The walk is
% a flow of one unit from `start`, so its rows give the convex hull. The result is its cost.
function var int: mpreform_walk(array[int] of var int: x, array[int] of int: numbers, int: start,
                                set of int: accepting) =
  let {
    int: n = length(x);
    set of int: STEP = 1..length(numbers) div 5;
    array[STEP, 1..5] of int: step = array2d(STEP, 1..5, numbers);
    int: FROM = 2; int: SYMBOL = 3; int: TO = 4; int: COST = 5;
    array[1..n] of set of int: at =
      [{e | e in STEP where step[e, 1] in {0, i} /\ (i > 1 \/ step[e, FROM] = start) /\
                            (i < n \/ step[e, TO] in accepting)} | i in 1..n];
    array[1..n, STEP] of var 0..1: taken =
      array2d(1..n, STEP, [if e in at[i] then let { var 0..1: flow } in flow else 0 endif
                           | i in 1..n, e in STEP]);
    constraint if n = 0 then start in accepting else sum(e in at[1])(taken[1, e]) = 1 endif;
    constraint forall(i in 2..n,
                      q in {step[e, TO] | e in at[i - 1]} union {step[e, FROM] | e in at[i]})(
      sum(e in at[i - 1] where step[e, TO] = q)(taken[i - 1, e]) =
      sum(e in at[i] where step[e, FROM] = q)(taken[i, e]));
    constraint forall(i in 1..n)(
      let { set of int: symbols = {step[e, SYMBOL] | e in at[i]} } in
      x[i] in symbols /\
      forall(v in symbols)((x[i] = v) = sum(e in at[i] where step[e, SYMBOL] = v)(taken[i, e])));
  } in sum(i in 1..n, e in at[i])(step[e, COST] * taken[i, e]);

% Root only.
predicate fzn_regular_nfa(array[int] of var int: x, int: Q, int: S,
                          array[int, int] of set of int: d, int: q0, set of int: F) =
  0 = mpreform_walk(array1d(x), [k | q in 1..Q, v in 1..S, r in d[q, v], k in [0, q, v, r, 0]], q0, F);

% Root only.
predicate fzn_cost_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d,
                           int: q0, set of int: F, array[int, int] of int: c, var int: total) =
  total = mpreform_walk(
    array1d(x), [k | q in 1..Q, v in 1..S where d[q, v] > 0, k in [0, q, v, d[q, v], c[q, v]]], q0, F);

% A diagram's root is node 1, and it ends at node 0.
function var int: mpreform_diagram(array[int] of var int: x, array[int] of int: level,
                                   array[int] of int: from, array[int] of set of int: label,
                                   array[int] of int: to, array[int] of int: cost) =
  mpreform_walk(array1d(x), [k | e in index_set(from), v in label[e],
                                 k in [level[from[e]], from[e], v, to[e], cost[e]]], 1, {0});

% Root only.
predicate fzn_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  0 = mpreform_diagram(x, level, from, label, to, [0 | e in 1..E]);

% Root only.
predicate fzn_mdd_nondet(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                         array[int] of int: from, array[int] of set of int: label,
                         array[int] of int: to) =
  0 = mpreform_diagram(x, level, from, label, to, [0 | e in 1..E]);

% Root only.
predicate fzn_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                       array[int] of int: from, array[int] of set of int: label,
                       array[int] of int: cost, array[int] of int: to, var int: total) =
  total = mpreform_diagram(x, level, from, label, to, cost);

% Over binaries these rows have consecutive ones, so their vertices are whole.
predicate fzn_sliding_sum(int: least, int: most, int: width, array[int] of var int: x) =
  forall(i in 0..length(x) - width)(sum(j in i + 1..i + width)(array1d(x)[j]) in least..most);
