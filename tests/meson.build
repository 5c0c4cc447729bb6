# A Check program is its name and its sources, one of which defines test_suite() of
# support/suite.h. It may include "support/..." and the headers under lib/.
check_programs = {
  'nonlinear': files('test_nonlinear.c'),
  'targets': files('test_targets.c'),
  'ampl_session': files('ampl/session.c'),
  'text': files('ampl/text.c'),
  'toolkit': files('toolkit/samples.c', 'toolkit/test_analysis.c', 'toolkit/test_approximation.c',
    'toolkit/test_derivatives.c', 'toolkit/test_estimators.c', 'toolkit/test_operators.c',
    'toolkit/test_robustness.c', 'toolkit/test_simplify.c', 'toolkit/test_structure.c'),
  'formats': files('formats/files.c', 'formats/test_nl_damage.c', 'formats/test_nl_expressions.c',
    'formats/test_nl_segments.c', 'formats/test_nl_writer.c', 'formats/test_output.c'),
  'solver_table': files('solvers/table.c'),
  'host_solver': files('solvers/host.c'),
  'models': files('solvers/models.c'),
  'incumbents': files('solvers/incumbents.c'),
  'edits': files('solvers/edits.c'),
  'editing': files('test_editing.c'),
  'searches': files('test_searches.c'),
  'embedding': files('test_embedding.c'),
  'model': files('test_model.c'),
  'bounds': files('test_bounds.c'),
  'globals': files('test_globals.c'),
  'formulations': files('test_formulations.c'),
  'strength': files('test_strength.c'),
  'scale': files('test_scale.c'),
  'rule_table': files('test_rule_table.c'),
  'answers': files('test_answers.c'),
  'options': files('test_options.c'),
}

# A pytest file finds the command in MPREFORM, and the build folder in MPREFORM_BUILD.
pytest_files = [
  'ampl/test_bad_input.py',
  'ampl/test_commands.py',
  'ampl/test_declarations.py',
  'ampl/test_expressions.py',
  'ampl/test_files.py',
  'ampl/test_filters.py',
  'ampl/test_globals.py',
  'ampl/test_glpk_examples.py',
  'ampl/test_mathprog.py',
  'ampl/test_models.py',
  'ampl/test_problems.py',
  'ampl/test_ranging.py',
  'ampl/test_strings.py',
  'ampl/test_suffixes.py',
  'ampl/test_tables.py',
  'command/test_abi_check.py',
  'command/test_ampl_files.py',
  'command/test_as_solver.py',
  'command/test_command.py',
  'command/test_explorer.py',
  'command/test_flatzinc.py',
  'command/test_flatzinc_predicates.py',
  'command/test_limits.py',
  'command/test_minizinc.py',
  'command/test_options.py',
  'command/test_random_files.py',
  'command/test_random_ranges.py',
  'command/test_rounded_data.py',
  'command/test_searches.py',
  'command/test_spellings.py',
  'command/test_units.py',
  'command/test_written_files.py',
  'test_binding.py',
  'test_c_examples.py',
  'test_manual.py',
]

# Code that several programs share. Each links only the files that it uses.
support_sources = files(
  'support/curved_models.c',
  'support/allocations.c',
  'support/folder.c',
  'support/main.c',
  'support/solver.c',
  'support/solving.c',
)

check = dependency('check', required: get_option('tests'), disabler: true)
test_include = [include_directories('.'), private_include]
test_dependencies = [check, dependency('threads'), mpreform_static_dep, mpreform_glpk_static_dep]
test_support = static_library('support', support_sources,
  include_directories: test_include, dependencies: test_dependencies)

test_environment = {
  'MPREFORM': meson.project_build_root() / 'src' / 'mpreform',
  'MPREFORM_BUILD': meson.project_build_root(),
  'MPREFORM_SOURCE': meson.project_source_root(),
  # Check's limit of 4 seconds is there to end a hang, and a busy machine must not reach it.
  'CK_TIMEOUT_MULTIPLIER': '30',
}

test_programs = {}
foreach name, sources : check_programs
  program = executable('test_' + name, sources, link_with: test_support,
    include_directories: test_include, dependencies: test_dependencies)
  test_programs += {name: program}
  test(name, program, env: test_environment, suite: 'c', timeout: 600)
endforeach

solver_test = executable('test_solvers',
  'solvers/control.c', 'solvers/direct.c', 'solvers/linear.c', 'solvers/natives.c',
  link_args: ['-Wl,--wrap=mpr_run_report', '-Wl,--wrap=mpr_run_settings_of'],
  link_with: test_support, include_directories: test_include, dependencies: test_dependencies)
foreach solver : ['glpk', 'highs', 'scip']
  test('solver ' + solver, solver_test, suite: 'solvers', timeout: 600,
    env: test_environment + {'MPREFORM_TEST_SOLVER': solver})
  if solver != 'glpk'
    foreach name : ['models', 'incumbents', 'edits', 'searches']
      test(name + ' on ' + solver, test_programs[name], suite: 'solvers', timeout: 600,
        env: test_environment + {'MPREFORM_TEST_SOLVER': solver})
    endforeach
    test('nonlinear on ' + solver, test_programs['nonlinear'], suite: ['solvers', 'slow'], timeout: 600,
      env: test_environment + {'MPREFORM_TEST_SOLVER': solver})
  endif
endforeach

foreach name : ['write_failed_check', 'write_nonlinear']
  executable(name, 'formats' / name + '.c',
    include_directories: test_include, dependencies: mpreform_static_dep)
endforeach

executable('write_renamed', 'formats/write_renamed.c',
  dependencies: [mpreform_static_dep, mpreform_glpk_static_dep])

foreach name, page : {'readme': '../README.md', 'getting_started': '../docs/getting-started.md'}
  source = custom_target(input: page, output: name + '.c', capture: true,
    command: ['sed', '-n', '/^```c$/,/^```$/{/^```/!p;}', '@INPUT@'])
  executable(name, source, dependencies: [mpreform_static_dep, mpreform_glpk_static_dep])
endforeach

pytest = find_program('pytest', 'pytest-3', required: false)
foreach file : mpreform_glpk_dep.found() ? pytest_files : []
  if pytest.found()
    test(file, pytest, args: ['-q', '-rs', '-p', 'no:cacheprovider', files(file)],
      env: test_environment, suite: 'python', timeout: 600)
  else
    test(file, find_program('sh'), args: ['-c', 'echo pytest is missing; exit 77'], suite: 'python')
  endif
endforeach
subdir('hardening')
subdir('random')
