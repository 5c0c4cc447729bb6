formats_sources = files(
  'files.c',
  'sample.c',
  'test_nl_damage.c',
  'test_nl_expressions.c',
  'test_nl_segments.c',
  'test_nl_writer.c',
  'test_output.c',
)
check_programs = {'formats': formats_sources}
if has_processes
  check_programs += {'posix_output': files('sample.c', 'test_posix_output.c')}
endif

# The tests of the command run these.
foreach name : ['write_failed_check', 'write_nonlinear']
  executable(name, name + '.c', include_directories: test_include, dependencies: mpreform_static_dep)
endforeach
executable('write_renamed', 'write_renamed.c',
  dependencies: [mpreform_static_dep, mpreform_glpk_static_dep])
