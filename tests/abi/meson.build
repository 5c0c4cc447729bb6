pytest_files = [
  'test_abi_check.py',
  'test_versions.py',
]
