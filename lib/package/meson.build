# How a host finds the libraries: as a Meson subproject, through pkg-config, and through CMake.
offered = {'mpreform': [mpreform_dep, mpreform_static_dep]}
if glpk.found()
  offered += {'mpreform-glpk': [mpreform_glpk_dep, mpreform_glpk_static_dep]}
endif
# The first of the two also answers a parent that does not say which it wants.
foreach static : get_option('default_library') == 'static' ? [true, false] : [false, true]
  foreach name, shared_and_static : offered
    meson.override_dependency(name, shared_and_static[static.to_int()], static: static)
  endforeach
endforeach

pkgconfig = import('pkgconfig')
pkgconfig.generate(name: 'mpreform',
  description: 'Rewrites optimisation models into MILP and MIQP form',
  libraries: ['-L${libdir}', '-lmpreform'], libraries_private: core_dependencies)
if glpk.found()
  pkgconfig.generate(name: 'mpreform-glpk', description: 'GLPK as a solver for libmpreform',
    libraries: ['-L${libdir}', '-lmpreform-glpk'], libraries_private: '-lglpk',
    requires: 'mpreform')
endif

# The CMake package finds all else relative to itself, so that the prefix can be moved.
cmake_folder = get_option('libdir') / 'cmake' / 'mpreform'
cmake_facts = {
  'VERSION': meson.project_version(),
  'POINTER_BYTES': cc.sizeof('void *'),
  'CMAKE_FOLDER': get_option('prefix') / cmake_folder,
  'INCLUDE_FOLDER': get_option('prefix') / get_option('includedir'),
  'BINARY_FOLDER': get_option('prefix') / get_option('bindir'),
  'HAS_SHARED': (not is_wasm).to_int(),
  'HAS_GLPK': glpk.found().to_int(),
  'HAS_THREADS': has_threads.to_int(),
  'HAS_LOADER': has_loader.to_int(),
  'SHARED_CORE': import('fs').name(core.full_path()),
  'SHARED_GLPK': glpk.found() and not is_wasm ? import('fs').name(glpk_shared.full_path()) : '',
}
foreach name : ['mpreform-config.cmake', 'mpreform-config-version.cmake']
  configure_file(input: name + '.in', output: name, configuration: cmake_facts,
    format: 'cmake@', install_dir: cmake_folder)
endforeach
