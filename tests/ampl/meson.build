check_programs = {
  'ampl_session': files('session.c'),
  'text': files('text.c'),
}
pytest_files = [
  'test_bad_input.py',
  'test_commands.py',
  'test_declarations.py',
  'test_expressions.py',
  'test_files.py',
  'test_filters.py',
  'test_globals.py',
  'test_glpk_examples.py',
  'test_mathprog.py',
  'test_models.py',
  'test_problems.py',
  'test_ranging.py',
  'test_strings.py',
  'test_suffixes.py',
  'test_tables.py',
]
