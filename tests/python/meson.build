if not has_python_package
  if get_option('b_sanitize') in ['none', ''] and not meson.is_cross_build()
    test('python', find_program('sh'), suite: 'python', args: ['-c',
      'echo cffi or Python.h is missing; test "$MPREFORM_TEST_ALL" = 1 && exit 1; exit 77'])
  endif
  subdir_done()
endif

shared_module('random_models_hosted', 'hosted_solver.c', '../random/random_models.c',
  name_prefix: '', name_suffix: 'so', link_with: random_problems,
  include_directories: test_include, dependencies: mpreform_static_dep)

# All in one process, since importing the solvers takes longer than most of the tests.
if pytest.found()
  test('python', pytest, args: ['-q', '-rs', '-p', 'no:cacheprovider', meson.current_source_dir()],
    env: test_environment, suite: 'python', timeout: 600)
endif
