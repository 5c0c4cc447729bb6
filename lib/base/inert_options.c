/* The options of ampl/mp that do nothing here. They are listed one by one, so that a user's
 * settings carry over while a misspelt name stays an error. */
#include "base/option_rows.h"

#define IGNORED(name, aliases, reason)                                                             \
    { INFO_WITH(MPR_OPTION_IGNORED, name, aliases, "unset", reason, ""), REAL, -HUGE_VAL, HUGE_VAL }
#define CONVERSION(name, aliases)                                                                  \
    IGNORED("cvt:" name, aliases,                                                                  \
            "it steers the conversion of ampl/mp, and the rules here choose for themselves")
#define CONTEXT(name) CONVERSION("pre:ctx:" name, "ctx:" name)
#define ACCEPTANCE(name, aliases)                                                                  \
    IGNORED("acc:" name, aliases,                                                                  \
            "this construct has no level of its own; see acc:_all, acc:function, cvt:quadcon and " \
            "cvt:socp")
#define THRESHOLD(name, aliases)                                                                   \
    IGNORED(                                                                                       \
        "alg:" name, aliases,                                                                      \
        "the solver would drop or refuse numbers of the program, which could falsify the answer")
#define SCALE(name, aliases)                                                                       \
    IGNORED(                                                                                       \
        "pre:" name, aliases,                                                                      \
        "the solver would apply its tolerances in other units, which could falsify the answer")
#define FIXED_MIP(name, aliases)                                                                   \
    IGNORED(name, aliases,                                                                         \
            "duals are found with the integers fixed whenever they are asked for, and only a "     \
            "linear program has a basis")

static const struct option_row table[] = {
    CONVERSION("compl", "cvt:complementarity"),
    CONVERSION("compl:tol", "cvt:compl:eps compl:eps"),
    CONVERSION("dvelim", "dvelim"),
    CONVERSION("expr:nlassign", "expr:nlassign"),
    CONVERSION("expr:nlreif", "expr:nlreif expr:nlreify"),
    CONVERSION("mip:intprodbits", "intprodbits"),
    CONVERSION("multoutcard", "multoutcard"),
    CONVERSION("nlobj", "passnlobj"),
    CONVERSION("pl:domain", "pl:domain pldomain"),
    CONVERSION("pow2_as_qp", "pow2_as_qp pow2asqp"),
    CONVERSION("qp2passes", "cvt:qp2pass qp2passes qp2pass"),
    CONVERSION("sos2", "sos2"),
    CONVERSION("uenc:negctx:max", "uenc:negctx:max cvt:uenc:negctx uenc:negctx"),
    CONVERSION("uenc:ratio", "uenc:ratio"),
    CONVERSION("pre:auxint", "auxint"),
    CONVERSION("pre:boundlogarg", "boundlogarg"),
    CONVERSION("pre:boundsbest", "boundsbest bestbounds"),
    CONVERSION("pre:continuous_fixed_vars", "continuous_fixed_vars ctg_fixed"),
    CONVERSION("pre:ctx2bndeq", "ctx2bndeq"),
    CONVERSION("pre:ctx2count", "ctx2count"),
    CONVERSION("pre:ctx2ineq", "ctx2ineq"),
    CONVERSION("pre:disj2ind", "disj2ind"),
    CONVERSION("pre:eqbinary", ""),
    CONVERSION("pre:eqresult", ""),
    CONVERSION("pre:feastol", "pre:feastol pre:eps pre:feastolabs pre:epsabs"),
    CONVERSION("pre:feastolrel", "pre:feastolrel pre:epsrel"),
    CONVERSION("pre:ineq2bndeq", "ineq2bndeq"),
    CONVERSION("pre:ineq2related", "ineq2related ineq2rel"),
    CONVERSION("pre:ineqresult", ""),
    CONVERSION("pre:ineqrhs", ""),
    CONVERSION("pre:logistic", "cvt:logistic"),
    CONVERSION("pre:prod", "cvt:prod"),
    CONVERSION("pre:signpow", "cvt:signpow"),
    CONVERSION("pre:sort", "cvt:sort"),
    CONVERSION("pre:unnest", "cvt:unnest cvt:pre:inline cvt:inline"),
    CONVERSION("pre:vbnd", "vbnd"),
    /* clang-format off */
    CONTEXT("abs"), CONTEXT("acos"), CONTEXT("acosh"), CONTEXT("alldiff"), CONTEXT("and"),
    CONTEXT("asin"), CONTEXT("asinh"), CONTEXT("atan"), CONTEXT("atanh"), CONTEXT("call"),
    CONTEXT("ceil"), CONTEXT("condlineq"), CONTEXT("condlinge"), CONTEXT("condlingt"),
    CONTEXT("condlinle"), CONTEXT("condlinlt"), CONTEXT("condquadeq"), CONTEXT("condquadge"),
    CONTEXT("condquadgt"), CONTEXT("condquadle"), CONTEXT("condquadlt"), CONTEXT("cos"),
    CONTEXT("cosh"), CONTEXT("count"), CONTEXT("div"), CONTEXT("equiv"), CONTEXT("exp"),
    CONTEXT("expa"), CONTEXT("floor"), CONTEXT("ifthen"), CONTEXT("impl"), CONTEXT("intdiv"),
    CONTEXT("linfn"), CONTEXT("log"), CONTEXT("loga"), CONTEXT("logi"), CONTEXT("max"),
    CONTEXT("min"), CONTEXT("mod"), CONTEXT("mul"), CONTEXT("not"), CONTEXT("numberofconst"),
    CONTEXT("numberofvar"), CONTEXT("or"), CONTEXT("pl"), CONTEXT("pow"), CONTEXT("powc"),
    CONTEXT("quadfn"), CONTEXT("round"), CONTEXT("sdpdotprod"), CONTEXT("signpowc"), CONTEXT("sin"),
    CONTEXT("sinh"), CONTEXT("tan"), CONTEXT("tanh"),
    CONTEXT("linfunccon"), CONTEXT("logistic"), CONTEXT("powconstexp"), CONTEXT("quadfunccon"),
    CONTEXT("signpowconstexp"),
    ACCEPTANCE("_expr", ""), ACCEPTANCE("lineq", ""), ACCEPTANCE("linge", ""),
    ACCEPTANCE("linle", ""), ACCEPTANCE("linrange", "acc:linrng"), ACCEPTANCE("linfunccon", ""),
    ACCEPTANCE("quadeq", ""), ACCEPTANCE("quadge", ""), ACCEPTANCE("quadle", ""),
    ACCEPTANCE("quadrange", "acc:quadrng"), ACCEPTANCE("quadfunccon", ""),
    ACCEPTANCE("quadcone", ""), ACCEPTANCE("rotatedquadcone", ""), ACCEPTANCE("expcone", ""),
    ACCEPTANCE("compl", ""), ACCEPTANCE("nlcompl", ""), ACCEPTANCE("nlcon", ""),
    ACCEPTANCE("nlassigneq", ""), ACCEPTANCE("nlassignge", ""), ACCEPTANCE("nlassignle", ""),
    ACCEPTANCE("nllogcon", ""), ACCEPTANCE("alldiff", ""), ACCEPTANCE("count", ""),
    ACCEPTANCE("ifthen", ""), ACCEPTANCE("impl", ""), ACCEPTANCE("not", ""), ACCEPTANCE("div", ""),
    ACCEPTANCE("mul", ""), ACCEPTANCE("pow", ""), ACCEPTANCE("powconstexp", ""),
    ACCEPTANCE("signpow", ""), ACCEPTANCE("exp", ""), ACCEPTANCE("expa", ""), ACCEPTANCE("log", ""),
    ACCEPTANCE("loga", ""), ACCEPTANCE("logistic", ""), ACCEPTANCE("sin", ""),
    ACCEPTANCE("cos", ""), ACCEPTANCE("tan", ""), ACCEPTANCE("asin", ""), ACCEPTANCE("acos", ""),
    ACCEPTANCE("atan", ""), ACCEPTANCE("sinh", ""), ACCEPTANCE("cosh", ""), ACCEPTANCE("tanh", ""),
    ACCEPTANCE("asinh", ""), ACCEPTANCE("acosh", ""), ACCEPTANCE("atanh", ""),
    /* clang-format on */
    THRESHOLD("infinitebound", "infinitebound infinite_bound"),
    THRESHOLD("infinitecoeff", "infinitecoeff large_matrix_value"),
    THRESHOLD("infinitecost", "infinitecost infinite_cost"),
    THRESHOLD("zerocoeff", "zerocoeff small_matrix_value"),
    SCALE("userboundscale", "userboundscale user_bound_scale"),
    SCALE(
        "userobjectivescale",
        "userobjectivescale user_objective_scale pre:usercostscale usercostscale user_cost_scale"),
    FIXED_MIP("mip:basis", "fixmodel mip:fix"),
    FIXED_MIP("mip:basis:iterlimit", ""),
    FIXED_MIP("mip:basis:timelimit", ""),
    IGNORED("mip:round", "round", "integer variables always come back as whole numbers"),
    IGNORED("mip:round_reptol", "round_reptol",
            "integer variables always come back as whole numbers"),
    IGNORED("mip:start", "mipstart",
            "a partial start is always completed before the solver gets it"),
    IGNORED("mip:plateau:log", "mip:plateaulog plateaulog",
            "a plateau is reported only when it stops the search"),
    IGNORED("sol:chk:infeas", "chk:infeas checkinfeas",
            "every point is checked, and one that fails is never returned"),
    IGNORED("sol:report_uncertain", "report_uncertain_sol",
            "an objective is reported just if there is a checked point"),
    IGNORED("iis:strategy", "iis_strategy iisstrategy",
            "an infeasible set is always found by deletion from the model itself"),
    IGNORED("lim:iistime", "iistimelim lim:iis_time_limit iis_time_limit iistimelimit",
            "lim:time covers the search for an infeasible set too"),
    IGNORED("obj:multi:options", "multiobjoptions",
            "all objectives are solved with the same options, whatever their suffixes"),
    IGNORED("obj:multi:stats", "multiobjstats", "no figures are kept for the single objectives"),
    IGNORED("tech:writemodel:index", "tech:writeprob:index writeprobindex writemodelindex",
            "the program is written once, before it is solved"),
    IGNORED("tech:outlev_mp", "outlev_mp", "tech:outlev covers the log of the rewriting too"),
    IGNORED("tech:debug", "debug", "--explain and tech:writegraph show how a model is rewritten"),
    IGNORED("lim:pdlpnativetermination", "pdlp_native_termination pdlpnativetermination",
            "HiGHS no longer has it"),

    IGNORED("sol:poolmode", "ams_mode poolmode", "the pool always holds the best solutions"),
};

_Static_assert(COUNT_OF(table) <= MOST_INERT_OPTIONS, "a model has no room for these options");
const struct option_table mpri_inert_options = {table, COUNT_OF(table)};
