# Each folder lists its own tests, in two variables:
#
# check_programs  A name for each list of sources, one of which defines test_suite() of
#                 support/suite.h. They may include "support/..." and the headers under lib/.
# pytest_files    These find the command in MPREFORM, and the build folder in MPREFORM_BUILD.
test_folders = [
  # As in lib/.
  'base', 'expr', 'approx', 'model', 'program', 'presolve', 'rewrite', 'strengthen', 'solve',
  'formats', 'ampl', 'solvers',
  # As in src/.
  'command',
  # Of the whole.
  'hardening', 'random', 'abi', 'fuzz', 'examples', 'docs', 'layout', 'cross',
  # As in src/ too, but with the random models.
  'python',
]

# Code that several programs share. Each links only the files that it uses.
support_sources = files(
  'support/curved_models.c',
  'support/allocations.c',
  'support/folder.c',
  'support/main.c',
  'support/small_stack.c',
  'support/solver.c',
  'support/solving.c',
)

check = dependency('check', required: get_option('tests'), disabler: true)
test_include = [include_directories('.'), private_include]
test_dependencies = [check, mpreform_static_dep, mpreform_glpk_static_dep]
has_processes = system_kind == 'posix' and not is_wasm
linker_can_wrap = host_machine.system() != 'darwin' and cc.get_argument_syntax() == 'gcc'
if system_kind == 'windows'
  test_dependencies += cc.find_library('winpthread', static: true, required: false)
endif
test_support = static_library('support', support_sources,
  include_directories: test_include, dependencies: test_dependencies)
with_check = {
  'link_with': test_support,
  'include_directories': test_include,
  'dependencies': test_dependencies,
}

test_environment = {
  'MPREFORM': meson.project_build_root() / 'src' / 'mpreform',
  'MPREFORM_BUILD': meson.project_build_root(),
  'MPREFORM_SOURCE': meson.project_source_root(),
  # Check's limit of 4 seconds is there to end a hang, and a busy machine must not reach it.
  'CK_TIMEOUT_MULTIPLIER': '30',
}

pytest = find_program('pytest', 'pytest-3', required: false)
test_programs = {}
long_programs = ['nonlinear'] # which ./dev cross runs only if it is asked to
# Under a sanitizer each of its thousand cases would pay for a process and a search for leaks.
unforked_programs = ['toolkit']
# The run under the sanitizers leaves out the suite slow, whose time goes to other programs.
slow_files = ['test_minizinc.py']
foreach folder : test_folders
  check_programs = {}
  pytest_files = []
  subdir(folder)

  foreach name, sources : check_programs
    program = executable('test_' + name, sources, kwargs: with_check)
    test_programs += {name: program}
    test(name, program, timeout: 600,
      env: test_environment + (name in unforked_programs ? {'CK_FORK': 'no'} : {}),
      suite: name in long_programs ? ['c', 'long'] : 'c')
  endforeach

  foreach file : mpreform_glpk_dep.found() and not meson.is_cross_build() ? pytest_files : []
    if pytest.found()
      test(folder / file, pytest, args: ['-q', '-rs', '-p', 'no:cacheprovider', files(folder / file)],
        env: test_environment, suite: file in slow_files ? ['python', 'slow'] : 'python',
        timeout: 600)
    else
      test(folder / file, find_program('sh'), args: ['-c', 'echo pytest is missing; exit 77'],
        suite: 'python')
    endif
  endforeach
endforeach
