toolkit_sources = files(
  'samples.c',
  'suite.c',
  'test_analysis.c',
  'test_derivatives.c',
  'test_estimators.c',
  'test_host_hooks.c',
  'test_matrices.c',
  'test_operators.c',
  'test_robustness.c',
  'test_scip_text.c',
  'test_simplify.c',
  'test_structure.c',
)
check_programs = {
  'globals': files('test_globals.c'),
  'toolkit': toolkit_sources,
}
