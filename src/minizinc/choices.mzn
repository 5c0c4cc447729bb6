% Choosing one of several values.

predicate fzn_if_then_else_bool(array[int] of var bool: c, array[int] of bool: x, var bool: y) =
  mpreform_if_then_else_var_bool(c, x, y);

predicate fzn_if_then_else_var_bool(array[int] of var bool: c, array[int] of var bool: x,
                                    var bool: y) =
  mpreform_if_then_else_var_bool(c, x, y);

predicate fzn_if_then_else_partiality(array[int] of var bool: c, array[int] of var bool: defined,
                                      var bool: y) =
  mpreform_if_then_else_var_bool(c, defined, y);

predicate fzn_if_then_else_int(array[int] of var bool: c, array[int] of int: x, var int: y) =
  mpreform_if_then_else_var_int(c, x, y);

predicate fzn_if_then_else_var_int(array[int] of var bool: c, array[int] of var int: x,
                                   var int: y) =
  mpreform_if_then_else_var_int(c, x, y);

predicate fzn_if_then_else_float(array[int] of var bool: c, array[int] of float: x, var float: y) =
  mpreform_if_then_else_var_float(c, x, y);

predicate fzn_if_then_else_var_float(array[int] of var bool: c, array[int] of var float: x,
                                     var float: y) =
  mpreform_if_then_else_var_float(c, x, y);

% The chosen item is at least each other one, and more than each before it.
predicate mpreform_first_maximum(array[int] of var int: x, var int: z) =
  forall(i in index_set(x))(x[i] + (i < z) <= x[z]);

% File: fzn_arg_max_int
predicate fzn_maximum_arg_int(array[int] of var int: x, var int: z) =
  mpreform_first_maximum(x, z);

% File: fzn_arg_min_int
predicate fzn_minimum_arg_int(array[int] of var int: x, var int: z) =
  mpreform_first_maximum(array1d(index_set(x), [-item | item in x]), z);

% File: fzn_arg_max_bool
predicate fzn_maximum_arg_bool(array[int] of var bool: x, var int: z) =
  mpreform_first_maximum(x, z);

% File: fzn_arg_min_bool
predicate fzn_minimum_arg_bool(array[int] of var bool: x, var int: z) =
  mpreform_first_maximum(array1d(index_set(x), [not item | item in x]), z);

% Points that do not go from left to right make a path, which is no function of x.
predicate fzn_piecewise_linear(var float: x, var float: y, array[int] of float: xs,
                               array[int] of float: ys) =
  let { int: first = min(index_set(xs)); int: last = max(index_set(xs)) } in
  if first < last /\ forall(i in first..last - 1)(xs[i] < xs[i + 1]) then
    xs[first] <= x /\ x <= xs[last] /\ mpreform_piecewise_points(x, array1d(xs), array1d(ys), y)
  else
    exists(i in first..last - 1)(
      min(xs[i], xs[i + 1]) <= x /\ x <= max(xs[i], xs[i + 1]) /\
      min(ys[i], ys[i + 1]) <= y /\ y <= max(ys[i], ys[i + 1]) /\
      (xs[i + 1] - xs[i]) * (y - ys[i]) = (ys[i + 1] - ys[i]) * (x - xs[i]))
  endif;
