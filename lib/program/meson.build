core_sources += files(
  'change.c',
  'conditioning.c',
  'emit.c',
  'finish.c',
  'map_back.c',
  'map_rows.c',
  'program.c',
  'rows.c',
  'transcribe.c',
  'view.c',
)
