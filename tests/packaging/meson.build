project('consumer', 'c')
foreach kind, static : {'shared': false, 'static': true}
  executable('consumer-' + kind, 'consumer.c',
    dependencies: dependency('mpreform-glpk', static: static, fallback: 'mpreform'))
  executable('rewriter-' + kind, 'rewriter.c',
    dependencies: dependency('mpreform', static: static, fallback: 'mpreform'))
endforeach
