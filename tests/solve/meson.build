check_programs = {
  'answers': files('test_answers.c'),
  'nonlinear': files('test_nonlinear.c'),
  'searches': files('test_searches.c'),
}
