check_programs = {
  'host_solver': files('host.c'),
}
if has_processes
  check_programs += {'solver_table': files('table.c')}
endif

loaded_solvers = ['highs', 'scip', 'cbc']

each_solver_programs = {}
if linker_can_wrap
  each_solver_programs += {'solver': executable('test_solvers',
    'control.c', 'direct.c', 'linear.c', 'natives.c',
    link_args: ['-Wl,--wrap=mpr_run_report', '-Wl,--wrap=mpr_run_settings_of'], kwargs: with_check)}
endif
foreach name : ['models', 'incumbents', 'edits']
  each_solver_programs += {name: executable('test_' + name, name + '.c', kwargs: with_check)}
endforeach

foreach solver : ['glpk'] + (meson.is_cross_build() ? [] : loaded_solvers)
  on_solver = {'env': test_environment + {'MPREFORM_TEST_SOLVER': solver}, 'timeout': 600}
  foreach name, program : each_solver_programs
    test(name + ' on ' + solver, program, suite: 'solvers', kwargs: on_solver)
  endforeach
  # Their own folder runs these on GLPK. Cbc takes the same linear programs as that does.
  if solver not in ['glpk', 'cbc']
    test('searches on ' + solver, test_programs['searches'], suite: 'solvers', kwargs: on_solver)
    test('nonlinear on ' + solver, test_programs['nonlinear'], suite: ['solvers', 'slow'],
      kwargs: on_solver)
  endif
endforeach

if host_machine.system() == 'linux' and has_loader and not meson.is_cross_build()
  # Unloaded, a library that counts its lines would leak the name of its profile.
  stay = '-Wl,-z,nodelete'
  neighbour = shared_library('neighbour', 'neighbour.c', link_args: stay)
  # Linked by its path, since link_with would tell the loader where it is.
  needy = shared_library('needy', 'neighbour.c', c_args: '-DNEEDS_NEIGHBOUR',
    link_args: [stay, '-Wl,' + neighbour.full_path()], link_depends: neighbour)
  # If the test itself depended on the library, Meson would put its folder in LD_LIBRARY_PATH.
  loading = executable('test_loading', 'loading.c', kwargs: with_check, link_depends: needy,
    c_args: ['-DNEEDY_LIBRARY="@0@"'.format(needy.full_path()),
             '-DPLAIN_FILE="@0@"'.format(meson.current_source_dir() / 'neighbour.c')])
  test('loading', loading, env: test_environment, suite: 'solvers')
endif
