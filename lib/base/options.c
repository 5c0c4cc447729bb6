/* The options that steer rewriting and solving. */
#include "base/option_rows.h"

/* ampl/mp's 3 and 4 are its 1 and 2 for a solver that takes the construct as an expression. */
#define ACCEPT(name, aliases, what)                                                                \
    {                                                                                              \
        INFO("acc:" name, aliases, "by target",                                                    \
             what ": 0 rewrite, 1 or 3 accepted but rewriting preferred, 2 or 4 native"),          \
            INTEGER, 0, 4, .synonyms = "3=1 4=2"                                                   \
    }

static const struct option_row table[OPTION_COUNT] = {
    [OPTION_EPS] = {INFO("cvt:mip:eps", "cvt:cmp:eps cmp:eps", "by target",
                         "margin of strict comparisons on reals; 1e-4 unless the target has its "
                         "own. 0 asks for the finest that solvers keep, 1e-6"),
                    REAL, 1e-12, 1e12, .synonyms = "0=1e-6"},
    [OPTION_BIG_M] =
        {INFO("cvt:bigM", "cvt:mip:bigM", "unset",
              "last resort for a missing bound: such variables are taken to lie within this size"),
         REAL, 1e-12, 1e20},
    [OPTION_SCALE] = {INFO("cvt:scale", "", "0",
                           "1 has emitted and written programs in the units that a solve chooses"),
                      INTEGER, 0, 1},
    [OPTION_PRESOLVE] = {INFO("cvt:pre:all", "", "1",
                              "0 keeps fixed columns, singleton rows and redundant rows"),
                         INTEGER, 0, 1},
    [OPTION_SUBSTITUTE] = {INFO("substout", "", "0",
                                "1 eliminates each free real variable that an equation defines"),
                           INTEGER, 0, 1},
    [OPTION_LINEAR_IN_PLACE] = {INFO("linelim", "", "1",
                                     "under substout, 1 writes a linear definition into its users, "
                                     "and 0 keeps it as one shared term"),
                                INTEGER, 0, 1},
    [OPTION_SOS] = {INFO("cvt:sos", "sos", "1", "0 ignores the suffixes .sosno and .ref"), INTEGER,
                    0, 1},
    [OPTION_PL_LINEARIZE] =
        {INFO("pl_linearize", "", "by target",
              "1 rewrites piecewise-linear terms even where the target takes them"),
         INTEGER, 0, 1},
    [OPTION_QUADRATIC_OBJECTIVE] =
        {INFO("cvt:quadobj", "passquadobj", "by target",
              "0 rewrites a quadratic objective even if the target takes it"),
         INTEGER, 0, 1},
    [OPTION_QUADRATIC_ROWS] =
        {INFO("cvt:quadcon", "passquadcon", "by target",
              "0 rewrites quadratic constraints even if the target takes them"),
         INTEGER, 0, 1},
    [OPTION_CONES] = {INFO("cvt:socp", "socpmode socp passsocp", "by target",
                           "0 recognises no second-order cones"),
                      INTEGER, 0, 2},
    [OPTION_CONES_AS_QUADRATICS] =
        {INFO("cvt:socp2qc", "socp2qcmode socp2qc", "by target",
              "second-order cones become quadratic rows: 0 never, 1 if the target lacks them or "
              "cannot mix them with quadratics, 2 always"),
         INTEGER, 0, 2},
    [OPTION_EXPONENTIAL_CONES] = {INFO("cvt:expcones", "expcones", "by target",
                                       "0 recognises no exponential cones"),
                                  INTEGER, 0, 1},
    [OPTION_APPROXIMATION_ERROR] =
        {INFO("cvt:plapprox:reltol", "plapprox:reltol plapproxreltol", "0.01",
              "relative error of a fixed approximation, absolute below 1"),
         REAL, 1e-9, 1},
    [OPTION_APPROXIMATION_DOMAIN] =
        {INFO("cvt:plapprox:domain", "plapprox:domain plapproxdomain", "1e6",
              "largest operand and value that a fixed approximation covers"),
         REAL, 1, 1e100},
    [OPTION_PIECES] = {INFO("pre:funcpieces", "funcpieces", "0",
                            "pieces of a fixed approximation: 0 by cvt:plapprox:reltol; 2 or more, "
                            "that many; 1 of the width pre:funcpiecelength; -1 an absolute and -2 "
                            "a relative error of pre:funcpieceerror"),
                       INTEGER, -2, 1e9},
    [OPTION_PIECE_LENGTH] = {INFO("pre:funcpiecelength", "funcpiecelength", "0.01",
                                  "width of the pieces under pre:funcpieces=1"),
                             REAL, 1e-9, 1e12},
    [OPTION_PIECE_ERROR] = {INFO("pre:funcpieceerror", "funcpieceerror", "0.001",
                                 "error of the pieces under pre:funcpieces=-1 or -2"),
                            REAL, 1e-9, 1e12},
    [OPTION_PIECE_RATIO] = {INFO("pre:funcpieceratio", "funcpieceratio", "-1",
                                 "0 underestimates, 1 overestimates, values between blend, and -1 "
                                 "keeps the points on the function"),
                            REAL, -1, 1},
    [OPTION_NONLINEAR] = {INFO("pre:funcnonlinear", "funcnonlinear alg:global global", "0",
                               "-1 one fixed approximation; 1 the true optimum; 0 that when "
                               "solving, and else the approximation"),
                          INTEGER, -1, 1},
    [OPTION_RULES_OFF] = {INFO("cvt:rules:off", "", "unset",
                               "rules that are never used, separated by commas"),
                          TEXT, 0, 0},
    [OPTION_RULES_PREFER] =
        {INFO("cvt:rules:prefer", "", "unset",
              "rules that are used wherever they are valid, separated by commas"),
         TEXT, 0, 0},
    [OPTION_ACCEPT_ALL] = ACCEPT("_all", "", "every construct that has no setting of its own"),
    [OPTION_ACCEPT_INDICATOR] =
        ACCEPT("indicator", "acc:indle acc:indge acc:indeq acc:indlinle acc:indlinge acc:indlineq",
               "indicator rows"),
    [OPTION_ACCEPT_SEMI] = ACCEPT("semi", "", "semicontinuous and semi-integer columns"),
    [OPTION_ACCEPT_SOS1] = ACCEPT("sos1", "", "ordered sets of type 1"),
    [OPTION_ACCEPT_SOS2] = ACCEPT("sos2", "", "ordered sets of type 2"),
    [OPTION_ACCEPT_AND] = ACCEPT("and", "acc:forall", "conjunctions"),
    [OPTION_ACCEPT_OR] = ACCEPT("or", "acc:exists", "disjunctions"),
    [OPTION_ACCEPT_ABS] = ACCEPT("abs", "", "absolute values"),
    [OPTION_ACCEPT_MIN] = ACCEPT("min", "", "minima"),
    [OPTION_ACCEPT_MAX] = ACCEPT("max", "", "maxima"),
    [OPTION_ACCEPT_PIECEWISE] = ACCEPT("pl", "acc:pwl acc:piecewise", "piecewise-linear terms"),
    [OPTION_ACCEPT_FUNCTION] = ACCEPT("function", "", "nonlinear functions of one variable"),
    [OPTION_ACCEPT_CUMULATIVE] = ACCEPT("cumulative", "", "cumulative resources"),
    [OPTION_FEASTOL] = {INFO("sol:chk:feastol", "chk:feastol sol:chk:eps chk:eps", "1e-6",
                             "absolute tolerance of the check"),
                        REAL, 0, 1e12},
    [OPTION_FEASTOL_RELATIVE] =
        {INFO("sol:chk:feastolrel", "chk:feastolrel sol:chk:epsrel chk:epsrel", "1e-6",
              "tolerance of the check for a range or bound, relative to that bound"),
         REAL, 0, 1},
    [OPTION_INTTOL] = {INFO("sol:chk:inttol", "chk:inttol sol:chk:inteps sol:inteps", "1e-5",
                            "integrality tolerance of the check"),
                       REAL, 0, 0.5},
    [OPTION_GAP] =
        {INFO("mip:gap", "mipgap mip:relgaptol relgaptol mip_rel_gap lim:gap", "by model",
              "relative gap within which a point is optimal: 1e-6, or 1e-4 with nonlinear "
              "terms of reals"),
         REAL, 0, HUGE_VAL},
    [OPTION_ABSOLUTE_GAP] = {INFO("mip:gapabs", "mipgapabs mip:absgaptol absgaptol mip_abs_gap",
                                  "0", "absolute gap within which a point is optimal too"),
                             REAL, 0, HUGE_VAL},
    [OPTION_TIME_LIMIT] = {INFO("lim:time", "timelim timelimit time_limit time", "unset",
                                "seconds for the whole solve"),
                           REAL, 0, HUGE_VAL},
    [OPTION_OBJECTIVE] = {INFO("obj:no", "objno", "1",
                               "which objective is optimised, counting from 1; 0 for none"),
                          INTEGER, 0, INT32_MAX},
    [OPTION_MULTIPLE_OBJECTIVES] = {INFO("obj:multi", "multiobj", "0",
                                         "1 or 2 optimises all objectives, by .objpriority, "
                                         ".objweight, .objabstol and .objreltol"),
                                    INTEGER, 0, 2},
    [OPTION_IIS] = {INFO("alg:iisfind", "iisfind iis iis:find", "0",
                         "1 finds an irreducible infeasible set if the model is infeasible"),
                    INTEGER, 0, 1},
    [OPTION_FEASIBILITY_RELAXATION] =
        {INFO("alg:feasrelax", "feasrelax", "0",
              "for an infeasible model, finds the point with the least weighted 1: sum of "
              "violations, 2: sum of their squares, or 3: number of them. 4 to 6 then optimise the "
              "objective among such points"),
         INTEGER, 0, 6},
    [OPTION_LOWER_PENALTY] =
        {INFO("alg:lbpen", "lbpen", "1",
              "the weight of a violated lower bound; a negative one forbids that"),
         REAL, -HUGE_VAL, HUGE_VAL},
    [OPTION_UPPER_PENALTY] = {INFO("alg:ubpen", "ubpen", "1", "the same for an upper bound"), REAL,
                              -HUGE_VAL, HUGE_VAL},
    [OPTION_RIGHT_SIDE_PENALTY] =
        {INFO("alg:rhspen", "rhspen", "1",
              "the same for a constraint; a condition that is false is violated by 1"),
         REAL, -HUGE_VAL, HUGE_VAL},
    [OPTION_WEIGHT_SENSE] = {INFO("obj:multi:weight",
                                  "multiobjweight obj:multi:weights multiobjweights", "2",
                                  "a positive .objweight optimises an objective in 1 the sense of "
                                  "the first, 2 its own"),
                             INTEGER, 1, 2},
    [OPTION_START] = {INFO("alg:start", "warmstart", "1",
                           "0 ignores the starting values of the variables"),
                      INTEGER, 0, 3},
    [OPTION_RELAX] = {INFO("alg:relax", "relax", "0", "1 drops the integrality of the variables"),
                      INTEGER, 0, 1},
    [OPTION_IPOPT] =
        {INFO("alg:ipopt", "", "1",
              "when the local search uses Ipopt, if that is installed: 0 never, 1 where "
              "the library's own method fails, 2 first"),
         INTEGER, 0, 2},
    [OPTION_THREADS] = {INFO("tech:threads", "threads", "0",
                             "threads that the solver may use; 0 leaves it to the solver"),
                        INTEGER, 0, 1e6},
    [OPTION_TRACE] = {INFO("tech:trace", "", "0",
                           "1 records each application of a rule in the program"),
                      INTEGER, 0, 1},
    [OPTION_OUTLEV] = {INFO("tech:outlev", "outlev", "0",
                            "1 or more logs each step, and passes on the solver's log"),
                       INTEGER, 0, 9},
};

const struct option_table mpri_library_options = {table, OPTION_COUNT};
