hardening_support = static_library('hardening', 'problems.c', 'writers.c',
  include_directories: test_include, dependencies: test_dependencies)

# localedef complains of the categories that the file leaves out, so the test judges its result.
comma_locale = custom_target('comma', input: 'comma.locale', output: 'comma.log',
  command: ['sh', '-c', 'localedef -c -i "$0" "$1/comma" 2>&1 || true', '@INPUT@', '@OUTDIR@'],
  capture: true, build_by_default: true)

bad_calls = custom_target(output: 'bad_calls.h', capture: true,
  command: [find_program('bad_calls.py'), meson.project_source_root() / 'include' / 'mpreform'],
  depend_files: 'accepted_arguments.txt', depends: core)

hardening_tests = ['arguments', 'memory']
if host_machine.system() == 'linux'
  hardening_tests += ['every_call', 'interruptions', 'locale', 'threads']
endif
foreach name : hardening_tests
  program = executable('test_' + name, 'test_' + name + '.c', name == 'every_call' ? bad_calls : [],
    link_with: [hardening_support, test_support],
    link_args: name == 'interruptions' ? '-Wl,--wrap=clock_gettime' : [],
    include_directories: test_include, dependencies: test_dependencies)
  test(name, program, depends: comma_locale, suite: 'hardening', timeout: 600,
    env: test_environment + {'LOCPATH': meson.current_build_dir()})
endforeach
