check_programs = {
  'options': files('test_options.c'),
}
