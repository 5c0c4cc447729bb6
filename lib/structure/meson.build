core_sources += files(
  'choices.c',
  'differences.c',
  'forms.c',
  'graph.c',
  'implications.c',
  'knapsacks.c',
  'lists.c',
  'probing.c',
  'products.c',
  'structure.c',
  'variable_bounds.c',
)
