pytest_files = [
  'test_c_examples.py',
]
