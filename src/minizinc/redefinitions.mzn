% MiniZinc includes this file in every model. A predicate without a body reaches the reader as it is.
include "mpreform_counting.mzn";

predicate mpreform_if_bool(array[int] of var bool: c, array[int] of var bool: x, var bool: y);
predicate mpreform_if_int(array[int] of var bool: c, array[int] of var int: x, var int: y);
predicate mpreform_if_float(array[int] of var bool: c, array[int] of var float: x, var float: y);

predicate fzn_if_then_else_bool(array[int] of var bool: c, array[int] of bool: x, var bool: y) =
  mpreform_if_bool(c, x, y);
predicate fzn_if_then_else_var_bool(array[int] of var bool: c, array[int] of var bool: x,
                                    var bool: y) = mpreform_if_bool(c, x, y);
predicate fzn_if_then_else_partiality(array[int] of var bool: c, array[int] of var bool: defined,
                                      var bool: y) = mpreform_if_bool(c, defined, y);
predicate fzn_if_then_else_int(array[int] of var bool: c, array[int] of int: x, var int: y) =
  mpreform_if_int(c, x, y);
predicate fzn_if_then_else_var_int(array[int] of var bool: c, array[int] of var int: x,
                                   var int: y) = mpreform_if_int(c, x, y);
predicate fzn_if_then_else_float(array[int] of var bool: c, array[int] of float: x, var float: y) =
  mpreform_if_float(c, x, y);
predicate fzn_if_then_else_var_float(array[int] of var bool: c, array[int] of var float: x,
                                     var float: y) = mpreform_if_float(c, x, y);
