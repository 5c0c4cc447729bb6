check_programs = {
  'strength': files('test_strength.c'),
}
