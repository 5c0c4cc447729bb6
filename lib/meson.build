# A folder includes only the folders before it, as tests/layout checks.
core_sources = []
core_dependencies = [libm]
foreach folder : ['base', 'expr', 'approx', 'model', 'program', 'presolve', 'rewrite',
                  'structure', 'strengthen', 'solve', 'formats', 'ampl', 'solvers']
  subdir(folder)
endforeach

private_include = include_directories('.')

# How each shared library comes to export its public functions, and nothing else.
exports = {}
version_script = meson.current_source_dir() / 'exports.map'
foreach name, headers : {'mpreform': core_headers, 'mpreform-glpk': glpk_headers}
  if system_kind == 'windows'
    exports += {name: {'vs_module_defs': custom_target(input: headers, output: name + '.def',
      command: [find_program('list_exports.py'), '@OUTPUT@', '@INPUT@'])}}
  else
    exports += {name: {'link_depends': version_script,
      'link_args': cc.get_supported_link_arguments('-Wl,--version-script=' + version_script)}}
  endif
endforeach

library_settings = {
  'include_directories': [public_include, private_include],
  'gnu_symbol_visibility': 'hidden',
  'install': true,
}
shared_settings = {'version': meson.project_version(), 'soversion': 1}

core_static = static_library('mpreform', core_sources,
  c_args: system_arguments,
  dependencies: core_dependencies, pic: not is_wasm, kwargs: library_settings)
mpreform_static_dep = declare_dependency(link_with: core_static,
  include_directories: public_include, dependencies: core_dependencies)

# WebAssembly has static libraries alone.
core = core_static
mpreform_dep = mpreform_static_dep
if not is_wasm
  core = shared_library('mpreform', objects: core_static.extract_all_objects(recursive: false),
    dependencies: core_dependencies,
    kwargs: library_settings + shared_settings + exports['mpreform'])
  mpreform_dep = declare_dependency(link_with: core, include_directories: public_include,
    dependencies: libm)
endif

subdir('solvers/glpk')
subdir('package')
