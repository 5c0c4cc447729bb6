project('mpreform', 'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_POSIX_C_SOURCE=200809L',
  # Fused operations would break outward rounding, and make programs differ between machines.
  cc.get_supported_arguments('-Wconversion', '-Wshadow', '-Wvla', '-ffp-contract=off',
                             '-fno-math-errno'),
  language: 'c')
if host_machine.system() == 'linux'
  add_project_arguments(cc.get_supported_arguments('-fno-semantic-interposition'), language: 'c')
endif
if host_machine.system() == 'windows' and cc.get_argument_syntax() == 'gcc'
  # MinGW's isnan and isfinite hold a conversion to float, in a branch that is never taken.
  add_project_arguments('-Wno-float-conversion', language: 'c')
elif cc.get_argument_syntax() == 'msvc'
  add_project_arguments('-D_CRT_SECURE_NO_WARNINGS',
    cc.get_supported_arguments('/experimental:c11atomics'), language: 'c')
endif

is_wasm = host_machine.cpu_family().startswith('wasm')
system_kind = host_machine.system() == 'windows' ? 'windows' : 'posix'
libm = cc.find_library('m', required: false)

subdir('include')
subdir('lib')
subdir('src')
if not meson.is_subproject()
  subdir('bench')
  subdir('examples')
  subdir('tests')
endif
