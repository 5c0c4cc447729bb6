# A library of its own, since it links GLPK and so falls under the GPL.
glpk = cc.find_library('glpk', has_headers: 'glpk.h', required: get_option('glpk'), disabler: true)
glpk_sources = files('attempt.c', 'parameters.c', 'problem.c', 'search.c', 'solver.c', 'tree.c')
glpk_dependencies = core_dependencies + glpk
glpk_arguments = {
  'include_directories': [public_include, private_include],
  'dependencies': glpk_dependencies,
  'gnu_symbol_visibility': 'hidden',
  'install': true,
}

# The shared core hides these helpers, while the static one provides them.
hidden_helpers = files('../../base/memory.c', '../../base/number.c', '../worker.c')
glpk_shared = shared_library('mpreform-glpk', glpk_sources, hidden_helpers, system_sources,
  c_args: system_arguments,
  link_with: core.get_shared_lib(),
  link_args: export_arguments,
  link_depends: version_script,
  version: meson.project_version(),
  soversion: 1,
  kwargs: glpk_arguments)
glpk_static = static_library('mpreform-glpk', glpk_sources, kwargs: glpk_arguments)

mpreform_glpk_dep = declare_dependency(link_with: glpk_shared, dependencies: mpreform_dep)
mpreform_glpk_static_dep = declare_dependency(link_with: [glpk_static, core.get_static_lib()],
  dependencies: [mpreform_static_dep, glpk])

if glpk.found()
  meson.override_dependency('mpreform-glpk', mpreform_glpk_dep)
  pkgconfig.generate(name: 'mpreform-glpk', description: 'GLPK as a solver for libmpreform',
    libraries: ['-L${libdir}', '-lmpreform-glpk'], libraries_private: '-lglpk',
    requires: 'mpreform')
endif
