pytest_files = ['test_layout.py']
