core_sources += files(
  'change.c',
  'conditioning.c',
  'emit.c',
  'finish.c',
  'map_back.c',
  'program.c',
  'rows.c',
  'transcribe.c',
  'view.c',
)
