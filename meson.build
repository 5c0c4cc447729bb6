project('mpreform', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_POSIX_C_SOURCE=200809L',
  # Fused operations would break outward rounding, and make programs differ between machines.
  cc.get_supported_arguments('-Wconversion', '-Wshadow', '-Wvla', '-ffp-contract=off',
                             '-fno-math-errno', '-fno-semantic-interposition'),
  language: 'c')

system_kind = host_machine.system() == 'windows' ? 'windows' : 'posix'
libm = cc.find_library('m', required: false)
public_include = include_directories('include')
install_subdir('include/mpreform', install_dir: get_option('includedir'))

subdir('lib')
subdir('src')
if not meson.is_subproject()
  subdir('bench')
  subdir('examples')
  subdir('tests')
endif
