pytest_files = [
  'test_binding.py',
  'test_c_examples.py',
]
