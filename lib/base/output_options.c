/* The options on what is written and reported, and others that only the command acts on. They are
 * read by name. */
#include "base/option_rows.h"

#define COMMAND(name, aliases, default_text, meaning)                                              \
    INFO(name, aliases, default_text, "for the command: " meaning)
#define COMMAND_TEXT(name, aliases, meaning)                                                       \
    { COMMAND(name, aliases, "unset", meaning), TEXT }
#define PLATEAU(name, aliases, meaning)                                                            \
    { COMMAND("mip:plateau:" name, aliases, "0", meaning), REAL, 0, HUGE_VAL }

static const struct option_row table[] = {
    {INFO("cvt:names", "names modelnames", "1",
          "0 or 3 writes a program with numbered names, and 1 or 2 with those of the model"),
     INTEGER, 0, 3},
    {INFO("alg:rays", "rays", "1",
          "add 1 to put .unbdd into the .sol file of an unbounded model, and 2 for the command to "
          "find .dunbdd, the Farkas certificate of an infeasible linear one"),
     INTEGER, 0, 3},
    {COMMAND("alg:basis", "basis", "0",
             "2 or 3 puts .sstatus into the .sol file of a linear program. 1 and 3 ask to start "
             "from an incoming basis, which is not done"),
     INTEGER, 0, 3},
    {COMMAND("alg:sens", "sens solnsens sensitivity", "0",
             "1 puts .sstatus and the sensitivity ranges into the .sol file of a linear program"),
     INTEGER, 0, 1},
    COMMAND_TEXT(
        "sol:stub", "ams_stub solstub solutionstub",
        "NAME writes the best solutions that differ in their integers to NAME1.sol and on"),
    {COMMAND("sol:count", "countsolutions", "0",
             "1 finds those solutions and returns their number as .nsol, as sol:stub does too"),
     INTEGER, 0, 1},
    {COMMAND("sol:poollimit", "ams_limit poollimit solnlimit", "10", "the most such solutions"),
     INTEGER, 1, INT32_MAX},
    {COMMAND("sol:poolgap", "ams_eps poolgap", "unset",
             "the share of the best objective by which they may be worse"),
     REAL, 0, HUGE_VAL},
    {COMMAND("sol:poolgapabs", "ams_epsabs poolgapabs", "unset",
             "the amount by which they may be worse"),
     REAL, 0, HUGE_VAL},
    COMMAND_TEXT("tech:solver", "solver",
                 "the solver, as with --solver. A method, as in solver=ipm, sets alg:method"),
    COMMAND_TEXT("tech:optionfile", "optionfile option:file",
                 "reads settings from this file, in which # begins a comment"),
    COMMAND_TEXT("tech:optionnative", "optionnative optnative tech:param",
                 "'NAME=VALUE ...' or 'NAME VALUE ...' sets solver:NAME for each; may be repeated"),
    COMMAND_TEXT("tech:writemodel", "writeprob writemodel tech:writeprob tech:exportfile",
                 "a file for the program, as with --write; may be repeated"),
    COMMAND_TEXT("tech:writemodelonly", "justwriteprob justwritemodel",
                 "as tech:writemodel, and nothing is solved"),
    COMMAND_TEXT("tech:writesolution", "writesol writesolution",
                 "a file for the answer: JSON if it ends in .json, and else a name and a value on "
                 "each line; may be repeated"),
    COMMAND_TEXT("tech:writegraph", "writegraph cvt:writegraph exportgraph",
                 "a file for the conversion graph"),
    COMMAND_TEXT("tech:logfile", "logfile",
                 "appends the log of each solve to this file, whatever tech:outlev is"),
    {COMMAND("tech:logtoconsole", "logtoconsole log_to_console", "1",
             "0 keeps the log of a solve off standard error, but for warnings"),
     INTEGER, 0, 1, .synonyms = "false=0 true=1"},
    {COMMAND("tech:wantsol", "wantsol", "0",
             "add 1 to write STUB.sol, 2 to print zeros too, 4 to print duals, 8 to print nothing"),
     INTEGER, 0, 15},
    {COMMAND("tech:version", "version", "0", "prints the version; it needs no value"), INTEGER, 0,
     1},
    {COMMAND("tech:timing", "timing tech:report_times report_times", "0",
             "1 prints the time of each step, and returns .time, .time_setup and .time_solver; 2 "
             "also .time_read, .time_conversion and .time_output"),
     INTEGER, 0, 2},
    {COMMAND(
         "tech:stats", "stats tech:report_stats solve_stats", "0",
         "add 2 to return the size of the program as .columns, .integers, .rows and .nonzeros, and "
         "1 to return that and the times as JSON in .stats. Nodes and iterations are not counted"),
     INTEGER, 0, 3},
    {COMMAND("mip:bestbound", "bestbound return_bound", "0",
             "1 returns the bound on the objective as .bestbound"),
     INTEGER, 0, 1},
    {COMMAND("mip:return_gap", "return_mipgap", "0",
             "add 1 to return .relmipgap, 2 to return .absmipgap, 4 to keep an open gap out of the "
             "message in STUB.sol"),
     INTEGER, 0, 7},
    {COMMAND(
         "sol:chk:round", "chk:round chk:rnd", "unset",
         "checks the point again, rounded to so many decimal places, and warns if it then fails"),
     INTEGER, -300, 300},
    {COMMAND("sol:chk:prec", "chk:prec chk:precision", "unset",
             "as sol:chk:round, for so many significant digits; 0 is all"),
     INTEGER, 0, 300},
    {COMMAND("sol:chk:mode", "solcheck checkmode chk:mode", "515",
             "the check of a rounded point covers variables with the bit 1 or 32, and constraints "
             "with 2 or 64. The point itself is always checked in full"),
     INTEGER, 0, 1023},
    {COMMAND("sol:chk:fail", "chk:fail checkfail", "0",
             "makes it an error, with the result number 150, that a rounded point fails; it needs "
             "no value"),
     INTEGER, 0, 1},
    {COMMAND("lim:objectivetarget", "objective_target objectivetarget", "unset",
             "stops the search once a point is at least this good"),
     REAL, -HUGE_VAL, HUGE_VAL},
    {COMMAND("lim:objectivebound", "objective_bound objectivebound", "unset",
             "stops the search once the bound shows that no point is this good"),
     REAL, -HUGE_VAL, HUGE_VAL},
    PLATEAU("time", "mip:plateautime plateautime",
            "if not 0, stops a search that has a point after so many seconds without progress"),
    PLATEAU("abstol", "mip:plateauabstol plateauabstol",
            "the least gain in the objective that counts as progress"),
    PLATEAU("reltol", "mip:plateaureltol plateaureltol", "the same, as a share of the objective"),
    PLATEAU("absgaptol", "mip:plateauabsgaptol plateauabsgaptol",
            "if not 0, narrowing the gap by so much is progress too"),
    PLATEAU("relgaptol", "mip:plateaurelgaptol plateaurelgaptol", "the same for the relative gap"),
    PLATEAU("warmup", "mip:plateauwarmup plateauwarmup",
            "no plateau stops the search in its first so many seconds"),
    PLATEAU("warmup:absgap", "mip:plateauwarmupabsgap plateauwarmupabsgap",
            "if not 0, no plateau stops the search while the gap is wider"),
    PLATEAU("warmup:relgap", "mip:plateauwarmuprelgap plateauwarmuprelgap",
            "the same for the relative gap"),
};

_Static_assert(COUNT_OF(table) <= MOST_OUTPUT_OPTIONS, "a model has no room for these options");
const struct option_table mpri_output_options = {table, COUNT_OF(table)};
