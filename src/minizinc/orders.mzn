% Permutations, and the order of items.

predicate fzn_circuit(array[int] of var int: x) =
  mpreform_circuit(array1d(x), mpreform_first(index_set(x)));

predicate fzn_subcircuit(array[int] of var int: x) =
  mpreform_subcircuit(array1d(x), mpreform_first(index_set(x)));

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  mpreform_inverse(array1d(f), array1d(g), mpreform_first(index_set(f)),
                   mpreform_first(index_set(g)));

predicate fzn_inverse_in_range(array[int] of var int: f, array[int] of var int: g) =
  forall(i in index_set(f), j in index_set(g))(f[i] = j <-> g[j] = i);

predicate fzn_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y) =
  mpreform_lex_less_bool(array1d(x), array1d(y));

predicate fzn_lex_less_int(array[int] of var int: x, array[int] of var int: y) =
  mpreform_lex_less_int(array1d(x), array1d(y));

predicate fzn_lex_less_float(array[int] of var float: x, array[int] of var float: y) =
  mpreform_lex_less_float(array1d(x), array1d(y));

predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  mpreform_lex_lesseq_bool(array1d(x), array1d(y));

predicate fzn_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y) =
  mpreform_lex_lesseq_int(array1d(x), array1d(y));

predicate fzn_lex_lesseq_float(array[int] of var float: x, array[int] of var float: y) =
  mpreform_lex_lesseq_float(array1d(x), array1d(y));

% [x[j] = t] <= the sum of [x[i] = s] over i < j. A long array shares those sums, by blocks.
predicate mpreform_precedes(int: s, int: t, array[int] of var int: x) =
  let {
    int: block = 32;
    array[int] of var int: in_block =
      [mpreform_count(x[k * block - block + 1..k * block], s) | k in 1..length(x) div block];
  } in forall(j in index_set(x))(
    let { int: blocks = (j - 1) div block } in
    (x[j] = t) <= sum(k in 1..blocks)(in_block[k]) + sum(i in blocks * block + 1..j - 1)(x[i] = s));

predicate fzn_value_precede_int(int: s, int: t, array[int] of var int: x) =
  mpreform_precedes(s, t, array1d(x));

predicate fzn_value_precede_chain_int(array[int] of int: c, array[int] of var int: x) =
  forall(k in index_set(c) where k - 1 in index_set(c))(
    mpreform_precedes(c[k - 1], c[k], array1d(x)));

% The i-th item is at most i, so no greater value needs a row.
predicate fzn_seq_precede_chain_int(array[int] of var int: x) =
  let { array[int] of var int: items = array1d(x) } in
  forall(i in index_set(items))(items[i] <= i) /\
  forall(v in 2..length(x) where exists(item in x)(ub(item) >= v))(
    mpreform_precedes(v - 1, v, items));

% The k-th least item has k items at or below it, and the rest and itself at or above it.
predicate fzn_sort(array[int] of var int: x, array[int] of var int: y) =
  let { array[int] of var int: sorted = array1d(y); int: n = length(x) } in
  sum(x) = sum(y) /\ forall(k in 2..n)(sorted[k - 1] <= sorted[k]) /\
  if mpreform_has_few_values(x) then
    forall(v in dom_array(x))(mpreform_count(x, v) = mpreform_count(y, v))
  else
    forall(k in 1..n)(sum(item in x)(item <= sorted[k]) >= k /\
                      sum(item in x)(item >= sorted[k]) >= n + 1 - k)
  endif;
