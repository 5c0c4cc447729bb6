check_programs = {
  'embedding': files('test_embedding.c'),
}
