core_sources += files(
  'bounds.c',
  'compact.c',
  'definitions.c',
  'dive.c',
  'ranges.c',
  'units/dimensions.c',
  'units/evidence.c',
  'units/origins.c',
  'units/residues.c',
  'units/restate.c',
  'units/survey.c',
)
