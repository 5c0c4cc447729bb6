# What ./dev cross runs besides the other folders' tests. This machine's build is compared with it.
write_programs = executable('write_programs', 'write_programs.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
if not meson.is_cross_build() or is_disabler(write_programs)
  subdir_done()
endif

test('random_models here', random_models, args: ['--count', '300'], suite: 'cross', timeout: 600)

cross_environment = test_environment + {'MPREFORM_SYSTEM': is_wasm ? 'wasm' : host_machine.system()}
foreach file : ['test_command.py', 'test_same_bytes.py'] + (system_kind == 'windows' ? ['test_windows.py'] : [])
  test('cross' / file, pytest, args: ['-q', '-p', 'no:cacheprovider', files(file)],
    env: cross_environment, suite: 'cross', timeout: 600)
endforeach

# Linking is slow there, so this leaves out the programs that are not run.
run_there = [command, core, write_programs, random_models]
foreach _, program : test_programs + each_solver_programs
  run_there += program
endforeach
alias_target('cross', run_there + (is_wasm ? [] : [glpk_shared, emitter_example]))
