pytest_files = [
  'test_manual.py',
]

foreach name, page : {'readme': 'README.md', 'getting_started': 'docs/getting-started.md'}
  source = custom_target(input: meson.project_source_root() / page, output: name + '.c',
    command: ['sed', '-n', '/^```c$/,/^```$/{/^```/!p;}', '@INPUT@'], capture: true)
  executable(name, source, dependencies: [mpreform_static_dep, mpreform_glpk_static_dep])
endforeach
