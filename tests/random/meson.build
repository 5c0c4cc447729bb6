# Seeded random models, checked against enumeration. For a long run, give random_models a --count.
random_problems = static_library('random_problems',
  files('arguments.c', 'build.c', 'choice_shapes.c', 'conditions.c', 'draft.c', 'evaluate.c', 'flow_shapes.c',
        'generate.c', 'global_shapes.c', 'globals.c',
        'group_shapes.c', 'linear_shapes.c', 'numbers.c', 'operators.c', 'oracle.c', 'pair_shapes.c',
        'piece_shapes.c',
        'piecewise.c', 'print.c', 'problem.c', 'restate.c', 'settings.c', 'shapes.c', 'shaping.c', 'shrink.c',
        'variables.c'),
  dependencies: mpreform_static_dep)

random_models = executable('random_models', 'random_models.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
test('random_models', random_models, args: ['--count', '4000'], suite: 'random', timeout: 1200)
test('random_models restated', random_models, args: ['--count', '2000', '--restate'],
  suite: 'random', timeout: 1200)
foreach kind : ['big_m', 'ladders', 'lookups', 'schedules', 'sequences']
  test('random_models ' + kind, random_models, args: ['--count', '500', '--kind', kind],
    suite: 'random', timeout: 1200)
  test('random_models restated ' + kind, random_models,
    args: ['--count', '300', '--kind', kind, '--restate'], suite: 'random', timeout: 1200)
endforeach
test('random_models alternatives', random_models, args: ['--count', '800', '--kind', 'alternatives'],
  suite: 'random', timeout: 1200)
test('random_models native cumulative', random_models, suite: 'random', timeout: 1200,
  args: ['--count', '60', '--kind', 'schedules', '--solver', 'scip', '--defaults',
         '--set', 'cvt:rules:prefer=cumulative-native'])
# Models this small would not get the formulations for large ones.
foreach kind, rules : {'schedules': ['cumulative-times,no-overlap-times', 'cumulative-starts', 'cumulative-flow'],
                       'sequences': ['table-flow,circuit-walk', 'table-supports,inverse-pairs']}
  foreach preferred : rules
    test('random_models ' + preferred, random_models, suite: 'random', timeout: 1200,
      args: ['--count', '200', '--kind', kind, '--defaults', '--set', 'cvt:rules:prefer=' + preferred])
  endforeach
endforeach
test('random_models kept', random_models, args: ['--count', '500', '--keep'], suite: 'random',
  timeout: 1200)
test('random_models lazy', random_models, args: ['--count', '400', '--lazy'], suite: 'random',
  timeout: 1200)
# Cases that only a long run meets, with the settings that they need.
foreach line : import('fs').read('rare_cases.txt').strip().split('\n')
  test('random_models seed ' + line.split()[1], random_models, args: ['--count', '1', line.split()],
    suite: 'random', timeout: 120)
endforeach
test('random_models cbc', random_models, args: ['--count', '200', '--solver', 'cbc'],
  suite: 'random', timeout: 1200)
foreach solver : ['highs', 'scip']
  test('random_models ' + solver, random_models, args: ['--count', '600', '--solver', solver],
    suite: ['random', 'slow'], timeout: 1200)
  test('random_models restated ' + solver, random_models,
    args: ['--count', '300', '--restate', '--solver', solver], suite: 'random', timeout: 1200)
endforeach

written_programs = executable('written_programs', 'written_programs.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
foreach kind : ['regimes', 'routes', 'labels']
  test('written_programs ' + kind, written_programs, args: ['--count', '60', '--kind', kind],
    suite: 'random', timeout: 1200)
endforeach

rule_coverage = executable('rule_coverage', 'rule_coverage.c', 'curved_programs.c', 'rule_products.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
test('rule_coverage', rule_coverage, args: ['--count', '4000'], suite: 'random', timeout: 1200)

test_oracle = executable('test_oracle', 'test_oracle.c', link_with: [random_problems, test_support],
  include_directories: test_include, dependencies: test_dependencies)
test('oracle', test_oracle, env: test_environment, suite: 'random', timeout: 600)
