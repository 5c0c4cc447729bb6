% Tables, automata and decision diagrams. A walk through states is a table of the allowed steps at
% each place, whose formulation is a flow of one unit along those steps.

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

% Root only.
predicate fzn_regular_nfa(array[int] of var int: x, int: Q, int: S,
                          array[int, int] of set of int: d, int: q0, set of int: F) =
  let {
    array[0..length(x)] of var 1..Q: state;
    array[int] of int: steps = [part | q in 1..Q, v in 1..S, r in d[q, v], part in [q, v, r]];
  } in
  state[0] = q0 /\ state[length(x)] in F /\
  forall(i in 1..length(x))(mpreform_table_int([state[i - 1], array1d(x)[i], state[i]], steps));

% The cost is tabled by the number of its step, so that it needs no binary for each of its values.
predicate mpreform_step(var int: from, var int: symbol, var int: to, var int: cost,
                        array[int] of int: steps) =
  let { int: n = length(steps) div 4 } in
  if n = 0 then false else
    let { var 1..n: step } in
    mpreform_table_int([from, symbol, to, step],
                       [if k = 4 then row else steps[4 * row - 4 + k] endif | row in 1..n, k in 1..4]) /\
    cost = [steps[4 * row] | row in 1..n][step]
  endif;

% Root only.
predicate fzn_cost_regular(array[int] of var int: x, int: Q, int: S, array[int, int] of int: d,
                           int: q0, set of int: F, array[int, int] of int: c, var int: total) =
  let {
    array[0..length(x)] of var 1..Q: state;
    array[1..length(x)] of var min(c)..max(c): cost;
    array[int] of int: steps =
      [part | q in 1..Q, v in 1..S where d[q, v] > 0, part in [q, v, d[q, v], c[q, v]]];
  } in
  state[0] = q0 /\ state[length(x)] in F /\ total = sum(cost) /\
  forall(i in 1..length(x))(mpreform_step(state[i - 1], array1d(x)[i], state[i], cost[i], steps));

% The node that a walk through a diagram visits at each level. It ends at node 0.
function array[int] of var int: mpreform_walk(int: levels, array[int] of int: level) =
  [if k = 1 then 1 elseif k > levels then 0
   else let { var {n | n in index_set(level) where level[n] = k}: node } in node endif
   | k in 1..levels + 1];

predicate mpreform_diagram(array[int] of var int: x, array[int] of int: level,
                           array[int] of int: from, array[int] of set of int: label,
                           array[int] of int: to) =
  let { array[int] of var int: node = mpreform_walk(length(x), level) } in
  forall(k in index_set(x))(
    mpreform_table_int([node[k], x[k], node[k + 1]],
                       [part | e in index_set(from) where level[from[e]] = k, v in label[e],
                               part in [from[e], v, to[e]]]));

% Root only.
predicate fzn_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                  array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  mpreform_diagram(array1d(x), level, from, label, to);

% Root only.
predicate fzn_mdd_nondet(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                         array[int] of int: from, array[int] of set of int: label,
                         array[int] of int: to) =
  mpreform_diagram(array1d(x), level, from, label, to);

% Root only.
predicate fzn_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E,
                       array[int] of int: from, array[int] of set of int: label,
                       array[int] of int: c, array[int] of int: to, var int: total) =
  let {
    array[int] of var int: node = mpreform_walk(length(x), level);
    array[1..length(x)] of var min(c)..max(c): cost;
  } in
  total = sum(cost) /\
  forall(k in 1..length(x))(
    mpreform_step(node[k], array1d(x)[k], node[k + 1], cost[k],
                  [part | e in 1..E where level[from[e]] = k, v in label[e],
                          part in [from[e], v, to[e], c[e]]]));

% Over binaries these rows have consecutive ones, so their vertices are whole.
predicate fzn_sliding_sum(int: least, int: most, int: width, array[int] of var int: x) =
  forall(i in 0..length(x) - width)(sum(j in i + 1..i + width)(array1d(x)[j]) in least..most);
