/* All of libmpreform. GLPK is in a library of its own: see <mpreform/glpk.h>. */
#ifndef MPREFORM_MPREFORM_H
#define MPREFORM_MPREFORM_H

#include <mpreform/ampl.h>
#include <mpreform/analysis.h>
#include <mpreform/approx.h>
#include <mpreform/backend.h>
#include <mpreform/base.h>
#include <mpreform/edit.h>
#include <mpreform/emitter.h>
#include <mpreform/evaluate.h>
#include <mpreform/expr.h>
#include <mpreform/extend.h>
#include <mpreform/flatzinc.h>
#include <mpreform/formats.h>
#include <mpreform/globals.h>
#include <mpreform/inspect.h>
#include <mpreform/model.h>
#include <mpreform/node.h>
#include <mpreform/options.h>
#include <mpreform/pool.h>
#include <mpreform/program.h>
#include <mpreform/rule.h>
#include <mpreform/solve.h>
#include <mpreform/solver.h>
#include <mpreform/text.h>
#include <mpreform/transform.h>

#endif
