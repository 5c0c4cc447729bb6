# A folder includes only the folders before it.
core_sources = []
core_dependencies = [libm]
foreach folder : ['base', 'expr', 'approx', 'model', 'program', 'presolve', 'rewrite',
                  'structure', 'strengthen', 'solve', 'formats', 'ampl', 'solvers']
  subdir(folder)
endforeach

private_include = include_directories('.')
version_script = meson.current_source_dir() / 'exports.map'
export_arguments = cc.get_supported_link_arguments('-Wl,--version-script=' + version_script)

core = both_libraries('mpreform', core_sources,
  c_args: system_arguments + '-DMPRI_VERSION="@0@"'.format(meson.project_version()),
  include_directories: [public_include, private_include],
  dependencies: core_dependencies,
  gnu_symbol_visibility: 'hidden',
  link_args: export_arguments,
  link_depends: version_script,
  version: meson.project_version(),
  soversion: 1,
  install: true)

mpreform_dep = declare_dependency(link_with: core, include_directories: public_include,
  dependencies: libm)
mpreform_static_dep = declare_dependency(link_with: core.get_static_lib(),
  include_directories: public_include, dependencies: core_dependencies)
meson.override_dependency('mpreform', mpreform_dep)

pkgconfig = import('pkgconfig')
pkgconfig.generate(core, description: 'Rewrites optimisation models into MILP and MIQP form')

subdir('solvers/glpk')
