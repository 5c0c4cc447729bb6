pytest_files = [
  'test_abi_check.py',
]
