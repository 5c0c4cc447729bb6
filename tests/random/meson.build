# Seeded random models, checked against enumeration. For a long run, give random_models a --count.
random_problems = static_library('random_problems',
  files('arguments.c', 'build.c', 'conditions.c', 'draft.c', 'evaluate.c', 'generate.c',
        'numbers.c', 'operators.c', 'oracle.c', 'piecewise.c', 'print.c', 'problem.c',
        'settings.c', 'shapes.c', 'shrink.c', 'variables.c'),
  dependencies: mpreform_static_dep)

random_models = executable('random_models', 'random_models.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
test('random_models', random_models, args: ['--count', '4000'], suite: 'random', timeout: 1200)
# Rare cases from the long run.
foreach seed : ['6572', '10426', '10931', '12605', '14263', '17467', '19178', '29867', '30587',
    '35433', '37966', '58552', '64726', '79462', '112990', '144079', '153882', '228048',
    '84154', '90743', '106285', '140098', '146945', '177296', '179198', '224662', '302015',
    '310533', '354003', '413218']
  test('random_models seed ' + seed, random_models, args: ['--count', '1', '--seed', seed],
    suite: 'random', timeout: 120)
endforeach
foreach solver : ['highs', 'scip']
  test('random_models ' + solver, random_models, args: ['--count', '600', '--solver', solver],
    suite: 'random', timeout: 1200)
endforeach

rule_coverage = executable('rule_coverage', 'rule_coverage.c', 'curved_programs.c',
  link_with: [random_problems, test_support], include_directories: test_include,
  dependencies: test_dependencies)
test('rule_coverage', rule_coverage, args: ['--count', '4000'], suite: 'random', timeout: 1200)

test_oracle = executable('test_oracle', 'test_oracle.c', link_with: [random_problems, test_support],
  include_directories: test_include, dependencies: test_dependencies)
test('oracle', test_oracle, env: test_environment, suite: 'random', timeout: 600)
