check_programs = {
  'editing': files('test_editing.c'),
  'model': files('test_model.c'),
}
