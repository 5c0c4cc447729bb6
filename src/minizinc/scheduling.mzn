% Tasks and boxes.

predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d,
                         array[int] of var int: r, var int: b) =
  mpreform_cumulative(array1d(s), array1d(d), array1d(r), b, [true | start in s]);

predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d,
                             array[int] of var int: r, var int: b) =
  mpreform_cumulative([deopt(s[i]) | i in index_set(s)], array1d(d), array1d(r), b,
                      [occurs(s[i]) | i in index_set(s)]);

predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  mpreform_disjunctive_strict(array1d(s), array1d(d), [true | start in s]);

predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
  mpreform_disjunctive_strict(array1d(s), array1d(d), [duration > 0 | duration in d]);

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: s, array[int] of var int: d) =
  mpreform_disjunctive_strict([deopt(s[i]) | i in index_set(s)], array1d(d),
                              [occurs(s[i]) | i in index_set(s)]);

predicate fzn_disjunctive_opt(array[int] of var opt int: s, array[int] of var int: d) =
  mpreform_disjunctive_strict([deopt(s[i]) | i in index_set(s)], array1d(d),
                              [occurs(s[i]) /\ d[i] > 0 | i in index_set(s)]);

% MiniZinc gives a meaning to negative sizes too, which the reader's constraint forbids.
predicate mpreform_boxes_apart(array[int] of var int: x, array[int] of var int: y,
                               array[int] of var int: dx, array[int] of var int: dy,
                               array[int] of var bool: present) =
  if forall(size in dx ++ dy)(lb(size) >= 0) then
    mpreform_diffn(x, y, dx, dy, present)
  else
    forall(i, j in index_set(x) where i < j)(
      not present[i] \/ not present[j] \/
      exists(a, b in {i, j} where a != b)(x[a] + dx[a] <= x[b] \/ y[a] + dy[a] <= y[b]))
  endif;

predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
                    array[int] of var int: dx, array[int] of var int: dy) =
  mpreform_boxes_apart(array1d(x), array1d(y), array1d(dx), array1d(dy), [true | box in x]);

predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
                              array[int] of var int: dx, array[int] of var int: dy) =
  mpreform_boxes_apart(array1d(x), array1d(y), array1d(dx), array1d(dy),
                       [dx[i] != 0 /\ dy[i] != 0 | i in index_set(x)]);

% The duration is a sum over the choices, which a linear program sees through.
predicate fzn_alternative(var opt int: s0, var int: d0, array[int] of var opt int: s,
                          array[int] of var int: d) =
  sum(i in index_set(s))(occurs(s[i])) = occurs(s0) /\
  d0 = sum(i in index_set(s))(occurs(s[i]) * d[i]) /\
  forall(i in index_set(s))(occurs(s[i]) -> deopt(s[i]) = deopt(s0));
