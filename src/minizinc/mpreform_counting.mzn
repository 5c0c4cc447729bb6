% Constraints on how often values occur.
predicate fzn_all_different_int(array[int] of var int: x);
predicate fzn_all_different_int_reif(array[int] of var int: x, var bool: b);
predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c);
predicate fzn_count_eq_reif(array[int] of var int: x, var int: y, var int: c, var bool: b);
