core_sources += files(
  'context.c',
  'elementary/circular.c',
  'elementary/exponential.c',
  'elementary/product.c',
  'foreign_lock.c',
  'hash.c',
  'inert_options.c',
  'lattice.c',
  'memory.c',
  'names.c',
  'number.c',
  'option_values.c',
  'options.c',
  'output_options.c',
  'range_suffixes.c',
  'sort.c',
  'tuning.c',
)

system_sources = files('system' / system_kind + '.c', 'system/absent.c')
core_sources += system_sources

# WebAssembly has threads and a loader only if every module of a page is built for them.
has_threads = get_option('threads').disable_auto_if(is_wasm).allowed()
has_loader = get_option('loader').disable_auto_if(is_wasm).allowed()
if has_threads and system_kind == 'posix'
  core_dependencies += dependency('threads')
endif
if has_loader and system_kind == 'posix'
  core_dependencies += cc.find_library('dl', required: false)
endif
system_arguments = ['-DMPRI_THREADS=@0@'.format(has_threads.to_int()),
                    '-DMPRI_LOADER=@0@'.format(has_loader.to_int())]
