# The package mpreform is Python over the module _mpreform, which cffi makes from the headers.
# Python cannot load a module that was built with a sanitizer, or for another machine.
python_wish = get_option('python').disable_auto_if(
  get_option('b_sanitize') not in ['none', ''] or meson.is_cross_build() or meson.is_subproject())
python = import('python').find_installation('python3', modules: ['cffi'], required: python_wish)
python_headers = python.found() ? python.dependency(required: python_wish) : disabler()
has_python_package = not is_disabler(python_headers) and python_headers.found()
if not has_python_package
  subdir_done()
endif

binding = custom_target('binding',
  input: files('generate.py', 'bulk.h', '../interrupts.h', '../entry.h'),
  output: ['_mpreform.c', '_mpreform.pyi'],
  depfile: 'binding.d',
  command: [python, '@INPUT0@', '@OUTPUT@', '@DEPFILE@', '@INPUT1@', '@INPUT2@', '@INPUT3@'])

# Optimising the generated wrappers takes longer than all else here, and gains nothing measurable.
wrappers = static_library('wrappers', binding[0],
  include_directories: [public_include, include_directories('..')],
  c_args: cc.get_supported_arguments('-w'),
  override_options: ['optimization=0', 'werror=false'],
  dependencies: python_headers)

# Only pip asks for the package outright, and only then is it installed.
python_module = python.extension_module('_mpreform', 'bulk.c',
  link_whole: wrappers,
  link_with: command_library,
  dependencies: [mpreform_static_dep, python_headers],
  install: python_wish.enabled(),
  install_dir: python.get_install_dir(pure: false),
  install_tag: 'python-runtime')
alias_target('python', python_module)

if python_wish.enabled()
  install_subdir('mpreform', install_dir: python.get_install_dir(pure: false),
    exclude_directories: ['__pycache__', 'solvers/__pycache__'], install_tag: 'python-runtime')
endif
