% The predicates that reach the reader whole. lib/formats/flatzinc/globals.c builds them. A `first`
% is the first index or symbol, and a task or box takes part only where it is `present`.

predicate mpreform_if_then_else_var_bool(array[int] of var bool: c, array[int] of var bool: x,
                                         var bool: y);

predicate mpreform_if_then_else_var_int(array[int] of var bool: c, array[int] of var int: x,
                                        var int: y);

predicate mpreform_if_then_else_var_float(array[int] of var bool: c, array[int] of var float: x,
                                          var float: y);

predicate mpreform_piecewise_points(var float: x, array[int] of float: xs, array[int] of float: ys,
                                    var float: y);

predicate mpreform_all_different_int(array[int] of var int: x);

predicate mpreform_count_eq(array[int] of var int: x, var int: y, var int: c);

predicate mpreform_global_cardinality(array[int] of var int: x, array[int] of int: cover,
                                      array[int] of var int: counts);

predicate mpreform_global_cardinality_closed(array[int] of var int: x, array[int] of int: cover,
                                             array[int] of var int: counts);

predicate mpreform_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
                                    array[int] of int: w, int: first);

predicate mpreform_cumulative(array[int] of var int: s, array[int] of var int: d,
                              array[int] of var int: r, var int: b,
                              array[int] of var bool: present);

predicate mpreform_disjunctive_strict(array[int] of var int: s, array[int] of var int: d,
                                      array[int] of var bool: present);

predicate mpreform_diffn(array[int] of var int: x, array[int] of var int: y,
                         array[int] of var int: dx, array[int] of var int: dy,
                         array[int] of var bool: present);

predicate mpreform_circuit(array[int] of var int: x, int: first);

predicate mpreform_subcircuit(array[int] of var int: x, int: first);

predicate mpreform_inverse(array[int] of var int: f, array[int] of var int: g, int: f_first,
                           int: g_first);

predicate mpreform_table_int(array[int] of var int: x, array[int] of int: rows);

predicate mpreform_table_bool(array[int] of var bool: x, array[int] of bool: rows);

predicate mpreform_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0,
                           set of int: F, int: first);

predicate mpreform_lex_less_bool(array[int] of var bool: x, array[int] of var bool: y);

predicate mpreform_lex_less_int(array[int] of var int: x, array[int] of var int: y);

predicate mpreform_lex_less_float(array[int] of var float: x, array[int] of var float: y);

predicate mpreform_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y);

predicate mpreform_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y);

predicate mpreform_lex_lesseq_float(array[int] of var float: x, array[int] of var float: y);

function int: mpreform_first(set of int: indices) =
  if indices = {} then 1 else min(indices) endif;
