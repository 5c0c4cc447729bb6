check_programs = {
  'formulations': files('test_formulations.c'),
  'rule_table': files('test_rule_table.c'),
  'scale': files('test_scale.c'),
  'targets': files('test_targets.c'),
}
