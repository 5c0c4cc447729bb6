/* The figures that options ask for besides the answer, under the names of ampl/mp's suffixes. */
#include "command.h"

#include <math.h>
#include <string.h>

static void add(struct suffixes *suffixes, mpr_item kind, const char *name, double value) {
    suffixes->names[suffixes->count] = name;
    suffixes->kinds[suffixes->count] = (uint8_t)kind;
    suffixes->values[suffixes->count++] = value;
}

static void add_to_both(struct suffixes *suffixes, const char *name, double value) {
    add(suffixes, MPR_ITEM_OBJECTIVE, name, value);
    add(suffixes, MPR_ITEM_MODEL, name, value);
}

static void add_gaps(const struct run *run, struct suffixes *suffixes) {
    enum { RELATIVE = 1, ABSOLUTE = 2 };
    int32_t sense = mpr_objective_sense(run->model, mpr_solution_objective_index(run->solution));
    double objective = mpr_solution_objective(run->solution),
           bound = mpr_solution_bound(run->solution);
    int gaps = (int)mpr_option_number(run->model, "mip:return_gap");
    if (sense == MPR_NONE)
        return;
    if (mpr_option_number(run->model, "mip:bestbound") != 0)
        add_to_both(suffixes, "bestbound",
                    !isnan(bound)           ? bound
                    : sense == MPR_MAXIMIZE ? HUGE_VAL
                                            : -HUGE_VAL);
    if (gaps & RELATIVE)
        add_to_both(suffixes, "relmipgap", relative_gap(objective, bound));
    if (gaps & ABSOLUTE)
        add_to_both(suffixes, "absmipgap", absolute_gap(objective, bound));
}

/* Rewriting and solving take turns, so both count as the solver's time. */
static void add_times(const struct run *run, struct suffixes *suffixes) {
    const struct option_state *state = &run->options;
    double level = mpr_option_number(run->model, "tech:timing");
    double total = seconds_now() - state->started;
    if (level >= 1) {
        add(suffixes, MPR_ITEM_MODEL, "time", total);
        add(suffixes, MPR_ITEM_MODEL, "time_setup", state->setup_seconds);
        add(suffixes, MPR_ITEM_MODEL, "time_solver", state->solve_seconds);
    }
    if (level >= 2) {
        add(suffixes, MPR_ITEM_MODEL, "time_read", state->read_seconds);
        add(suffixes, MPR_ITEM_MODEL, "time_conversion",
            state->setup_seconds - state->read_seconds);
        add(suffixes, MPR_ITEM_MODEL, "time_output",
            total - state->setup_seconds - state->solve_seconds);
    }
}

static void add_sizes(const struct run *run, struct suffixes *suffixes) {
    const mpr_size *size = run_size(run);
    if (size) {
        add(suffixes, MPR_ITEM_MODEL, "columns", size->columns);
        add(suffixes, MPR_ITEM_MODEL, "integers", size->integers);
        add(suffixes, MPR_ITEM_MODEL, "rows", size->rows);
        add(suffixes, MPR_ITEM_MODEL, "nonzeros", (double)size->nonzeros);
    }
}

/* The suffixes from `first` on, as JSON with no blanks. */
static void describe_statistics(struct suffixes *suffixes, int32_t first) {
    char *text = suffixes->statistics;
    size_t size = sizeof suffixes->statistics;
    (void)snprintf(text, size, "{");
    for (int32_t i = first; i < suffixes->count; i++)
        (void)snprintf(text + strlen(text), size - strlen(text), "%s\"%s\":%s",
                       i > first ? "," : "", suffixes->names[i],
                       number_text(suffixes->values[i]).text);
    (void)snprintf(text + strlen(text), size - strlen(text), "}");
}

void collect_suffixes(const struct run *run, struct suffixes *suffixes) {
    enum { AS_JSON = 1, AS_SUFFIXES = 2 };
    *suffixes = (struct suffixes){0};
    if (!run->solution)
        return;
    int statistics = (int)mpr_option_number(run->model, "tech:stats");
    add_gaps(run, suffixes);
    if (wants_pool(run))
        add_to_both(suffixes, "nsol", (double)run->options.pool_count);
    int32_t first_time = suffixes->count;
    add_times(run, suffixes);
    int32_t first_size = suffixes->count;
    add_sizes(run, suffixes);
    describe_statistics(suffixes, first_time);
    if (!(statistics & AS_SUFFIXES))
        suffixes->count = first_size;
    if (statistics & AS_JSON) {
        suffixes->words[suffixes->count] = suffixes->statistics;
        add(suffixes, MPR_ITEM_MODEL, "stats", 0);
    }
}
