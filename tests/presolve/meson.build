check_programs = {
  'bounds': files('test_bounds.c'),
}
