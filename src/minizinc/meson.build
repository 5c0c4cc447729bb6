assemble_minizinc = find_program('assemble.py')
minizinc_home = get_option('prefix') / get_option('datadir') / 'minizinc'

minizinc_library = custom_target('minizinc_library',
  input: files(
    'choices.mzn',
    'counting.mzn',
    'graphs.mzn',
    'natives.mzn',
    'orders.mzn',
    'redefinitions-2.0.mzn',
    'redefinitions-2.2.1.mzn',
    'redefinitions-2.7.1.mzn',
    'scheduling.mzn',
    'sequences.mzn',
  ),
  output: 'mpreform',
  command: [assemble_minizinc, 'library', '@OUTPUT@', '@INPUT@'],
  install: true,
  install_dir: minizinc_home)

# Installed, one configuration lies beside the command, and one where MiniZinc looks for solvers.
command_home = get_option('prefix') / get_option('bindir')
foreach name, home : {'beside': command_home, 'listed': minizinc_home / 'solvers'}
  configuration = configure_file(
    output: name + '.msc',
    command: [assemble_minizinc, 'configuration', '@OUTPUT@', meson.project_version(), home,
              command_home / 'mpreform', minizinc_home / 'mpreform'])
  install_data(configuration, install_dir: home, rename: 'mpreform.msc')
endforeach
