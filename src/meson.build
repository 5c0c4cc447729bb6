subdir('minizinc')
configure_file(
  output: 'mpreform.msc',
  command: [assemble_minizinc, 'configuration', '@OUTPUT@', meson.project_version(), '.',
            'mpreform', 'minizinc/mpreform'])

# All of the command but its solvers, so that the Python package can link it too.
command_library = static_library('command',
  'ampl_files.c',
  'arguments.c',
  'command.c',
  'flatzinc.c',
  'listings.c',
  'pool.c',
  'report.c',
  'report_json.c',
  'report_sol.c',
  'report_solution.c',
  'report_suffixes.c',
  'rounded_check.c',
  'run.c',
  'settings.c',
  'solver_choice.c',
  'solving.c',
  'stop_rules.c',
  'system' / system_kind + '.c',
  'terminal.c',
  'text.c',
  dependencies: mpreform_static_dep)

manifest = []
if system_kind == 'windows'
  manifest = import('windows').compile_resources('system/windows.rc',
    depend_files: 'system/windows.manifest', include_directories: include_directories('system'))
endif

command = executable('mpreform', 'main.c', manifest,
  link_with: command_library,
  link_depends: minizinc_library,
  dependencies: mpreform_glpk_static_dep,
  install: true)
install_man('../docs/mpreform.1')

subdir('python')
