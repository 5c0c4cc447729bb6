check_programs = {
  'number': files('test_number.c'),
  'options': files('test_options.c'),
  'sort': files('test_sort.c'),
  'system': files('test_system.c'),
}
if host_machine.system() == 'linux'
  check_programs += {'elementary': files('test_elementary.c')}
endif
