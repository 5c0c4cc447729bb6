core_sources += files(
  'backend.c',
  'cbc/linear.c',
  'cbc/parameters.c',
  'cbc/search.c',
  'cbc/solver.c',
  'highs/solver.c',
  'instance.c',
  'neighbours.c',
  'scip/emitter.c',
  'scip/solver.c',
  'worker.c',
)
