% How often values occur.

function var int: mpreform_count(array[int] of var int: x, var int: value) :: promise_total =
  let {
    var 0..length(x): c :: is_defined_var;
    constraint mpreform_count_eq(array1d(x), value, c) :: defines_var(c);
  } in c;

% Whether a condition for each item and value costs no more than one for each pair of items would,
% with its two big-M rows.
test mpreform_has_few_values(array[int] of var int: x) =
  length(x) > 0 /\ forall(item in x)(has_bounds(item)) /\
  sum(item in x)(card(dom(item))) <= 10 * length(x) * length(x) + 100;

predicate fzn_all_different_int(array[int] of var int: x) =
  mpreform_all_different_int(array1d(x));

predicate mpreform_different_except(array[int] of var int: x, set of int: free) =
  if mpreform_has_few_values(x) then
    forall(v in dom_array(x) diff free)(mpreform_count(x, v) <= 1)
  else
    forall(i, j in index_set(x) where i < j)(x[i] in free \/ x[i] != x[j])
  endif;

predicate fzn_alldifferent_except(array[int] of var int: x, set of int: free) =
  mpreform_different_except(x, free);

predicate fzn_alldifferent_except_0(array[int] of var int: x) =
  mpreform_different_except(x, {0});

predicate fzn_all_equal_int(array[int] of var int: x) =
  forall(i in index_set(x) where i - 1 in index_set(x))(x[i - 1] = x[i]);

predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c) =
  mpreform_count_eq(array1d(x), y, c);

% With many values, it counts the items that repeat no earlier one.
predicate fzn_nvalue(var int: n, array[int] of var int: x) =
  if mpreform_has_few_values(x) then
    n = sum(v in dom_array(x))(exists(item in x)(item = v))
  else
    n = sum(j in index_set(x))(forall(i in index_set(x) where i < j)(x[i] != x[j]))
  endif;

predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover,
                                 array[int] of var int: counts) =
  mpreform_global_cardinality(x, cover, counts);

predicate fzn_global_cardinality_closed(array[int] of var int: x, array[int] of int: cover,
                                        array[int] of var int: counts) =
  mpreform_global_cardinality_closed(x, cover, counts);

% Bounds on counts and loads are rows as they stand, so they need no variable for each.
predicate mpreform_counts_within(array[int] of var int: x, array[int] of int: cover,
                                 array[int] of int: least, array[int] of int: most) =
  forall(k in index_set(cover))(mpreform_count(x, cover[k]) in least[k]..most[k]);

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover,
                                        array[int] of int: least, array[int] of int: most) =
  mpreform_counts_within(x, cover, least, most);

predicate fzn_global_cardinality_low_up_closed(array[int] of var int: x, array[int] of int: cover,
                                               array[int] of int: least, array[int] of int: most) =
  forall(item in x)(item in array2set(cover)) /\ mpreform_counts_within(x, cover, least, most);

predicate mpreform_bin_holds(array[int] of var int: bin, array[int] of int: w, int: b, int: most) =
  sum(i in index_set(bin))(w[i] * (bin[i] = b)) <= most;

predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
  forall(b in array_union(item in bin)(dom(item)))(mpreform_bin_holds(bin, w, b, c));

predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin,
                               array[int] of int: w) =
  forall(item in bin)(item in index_set(c)) /\
  forall(b in index_set(c))(mpreform_bin_holds(bin, w, b, c[b]));

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
                               array[int] of int: w) =
  mpreform_bin_packing_load(array1d(load), array1d(bin), array1d(w),
                            mpreform_first(index_set(load)));

% A row for each value is stronger than an empty intersection for each pair of sets.
predicate fzn_all_disjoint(array[int] of var set of int: sets) =
  forall(v in array_union(s in sets)(ub(s)))(sum(s in sets)(v in s) <= 1);

predicate fzn_partition_set(array[int] of var set of int: sets, set of int: universe) =
  forall(s in sets)(s subset universe) /\ forall(v in universe)(sum(s in sets)(v in s) = 1);
