% Subgraphs, of the nodes `ns` and the edges `es` that are chosen. The standard library builds the
% undirected and weighted kinds, such as steiner and connected, on these.

function var int: mpreform_degree(array[int] of int: ends, array[int] of var bool: es, int: n) =
  sum(e in index_set(es) where ends[e] = n)(es[e]);

% The root sends one unit to each other chosen node, along chosen edges.
predicate mpreform_reaches(array[int] of int: from, array[int] of int: to, var int: root,
                           array[int] of var bool: ns, array[int] of var bool: es) =
  let {
    int: others = length(ns) - 1;
    array[index_set(es)] of var 0.0..int2float(max(others, 0)): flow;
  } in
  root in index_set(ns) /\
  forall(e in index_set(es))(
    (es[e] -> ns[from[e]]) /\ (es[e] -> ns[to[e]]) /\ flow[e] <= others * es[e]) /\
  forall(n in index_set(ns))(
    (root = n) <= ns[n] /\ mpreform_degree(to, es, n) >= ns[n] - (root = n) /\
    sum(e in index_set(es) where to[e] = n)(flow[e]) -
    sum(e in index_set(es) where from[e] = n)(flow[e]) >= ns[n] - (others + 1) * (root = n));

% Each chosen node but the end has one chosen edge on that side.
predicate mpreform_one_edge(array[int] of int: ends, var int: end, array[int] of var bool: ns,
                            array[int] of var bool: es) =
  end in index_set(ns) /\
  forall(n in index_set(ns))(mpreform_degree(ends, es, n) = ns[n] - (end = n));

predicate mpreform_tree(array[int] of int: from, array[int] of int: to, var int: root,
                        array[int] of var bool: ns, array[int] of var bool: es) =
  mpreform_reaches(from, to, root, ns, es) /\ mpreform_one_edge(to, root, ns, es);

% Root only. File: fzn_dreachable_int
predicate fzn_dreachable(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
                         array[int] of var bool: ns, array[int] of var bool: es) =
  mpreform_reaches(from, to, r, ns, es);

% Root only. File: fzn_dreachable_enum
predicate fzn_dreachable(array[int] of $$N: from, array[int] of $$N: to, var $$N: r,
                         array[$$N] of var bool: ns, array[int] of var bool: es) =
  mpreform_reaches(from, to, r, ns, es);

% Root only. File: fzn_dtree_int
predicate fzn_dtree(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
                    array[int] of var bool: ns, array[int] of var bool: es) =
  mpreform_tree(from, to, r, ns, es);

% Root only. File: fzn_dtree_enum
predicate fzn_dtree(array[int] of $$N: from, array[int] of $$N: to, var $$N: r,
                    array[$$N] of var bool: ns, array[int] of var bool: es) =
  mpreform_tree(from, to, r, ns, es);

% Root only. File: fzn_dpath_int
predicate fzn_dpath(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: s,
                    var int: t, array[int] of var bool: ns, array[int] of var bool: es) =
  mpreform_tree(from, to, s, ns, es) /\ mpreform_one_edge(from, t, ns, es);

% Root only. File: fzn_dpath_enum
predicate fzn_dpath(array[int] of $$N: from, array[int] of $$N: to, var $$N: s, var $$N: t,
                    array[$$N] of var bool: ns, array[int] of var bool: es) =
  mpreform_tree(from, to, s, ns, es) /\ mpreform_one_edge(from, t, ns, es);
