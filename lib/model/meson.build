core_sources += files(
  'clone.c',
  'coefficients.c',
  'constraints.c',
  'copy.c',
  'implied.c',
  'items.c',
  'model.c',
  'objectives.c',
  'units.c',
  'variables.c',
)
