# A library of its own, since it links GLPK and so falls under the GPL.
glpk = cc.find_library('glpk', has_headers: 'glpk.h', required: get_option('glpk'), disabler: true)
glpk_sources = files('attempt.c', 'parameters.c', 'problem.c', 'search.c', 'solver.c', 'tree.c')
glpk_dependencies = core_dependencies + glpk

glpk_static = static_library('mpreform-glpk', glpk_sources,
  dependencies: glpk_dependencies, pic: not is_wasm, kwargs: library_settings)
mpreform_glpk_static_dep = declare_dependency(link_with: [glpk_static, core_static],
  dependencies: [mpreform_static_dep, glpk])

mpreform_glpk_dep = mpreform_glpk_static_dep
if not is_wasm
  # The shared core hides these helpers, while the static one provides them.
  hidden_helpers = files('../../base/memory.c', '../../base/number.c', '../worker.c') + system_sources
  glpk_shared = shared_library('mpreform-glpk', glpk_sources, hidden_helpers,
    c_args: system_arguments, link_with: core, dependencies: glpk_dependencies,
    kwargs: library_settings + shared_settings + exports['mpreform-glpk'])
  mpreform_glpk_dep = declare_dependency(link_with: glpk_shared, dependencies: mpreform_dep)
endif
