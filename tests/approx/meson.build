check_programs = {
  'approximation': files('test_approximation.c', '../expr/samples.c'),
}
