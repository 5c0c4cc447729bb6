core_sources += files(
  'backend.c',
  'highs/solver.c',
  'instance.c',
  'scip/emitter.c',
  'scip/solver.c',
  'worker.c',
)
