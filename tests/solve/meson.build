check_programs = {
  'answers': files('test_answers.c'),
  'convexity': files('test_convexity.c'),
  'local_search': files('test_local_search.c', '../expr/samples.c'),
  'nonlinear': files('test_nonlinear.c'),
  'searches': files('test_searches.c'),
}
