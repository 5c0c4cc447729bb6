# Every build compiles these, so they cannot go stale. Only ./run links them, since libFuzzer comes
# with clang alone.
static_library('fuzz', 'harness.c', 'ampl.c', 'expression.c', 'flatzinc.c', 'nl.c', 'options.c', 'table.c',
  include_directories: public_include)
