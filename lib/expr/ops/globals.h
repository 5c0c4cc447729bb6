/* How the operands and the data of the global constraints are laid out. */
#ifndef MPRI_OPS_GLOBALS_H
#define MPRI_OPS_GLOBALS_H

#include "expr/operator.h"

/* The arrays of cumulative, no_overlap and no_overlap_2d lie one after another: the starts along
 * each axis, the sizes along each, any demands, and the presences. A capacity comes last. */
struct task_layout {
    int32_t count, axes;
    int32_t starts[2], sizes[2], demands, present, capacity; /* first operands, or MPR_NONE */
};

static inline struct task_layout mpri_task_layout(const struct parts *node) {
    int32_t axes = node->op == MPR_OP_NO_OVERLAP_2D ? 2 : 1;
    bool has_demands = node->op == MPR_OP_CUMULATIVE;
    int32_t n = node->count / (2 * axes + has_demands + 1);
    return (struct task_layout){.count = n,
                                .axes = axes,
                                .starts = {0, axes == 2 ? n : MPR_NONE},
                                .sizes = {axes * n, axes == 2 ? 3 * n : MPR_NONE},
                                .demands = has_demands ? 2 * n : MPR_NONE,
                                .present = (2 * axes + has_demands) * n,
                                .capacity = has_demands ? 4 * n : MPR_NONE};
}

enum { AUTOMATON_FIRST, AUTOMATON_SYMBOLS, AUTOMATON_START, AUTOMATON_HEAD };

/* The data of regular. States count from 1 and symbols from 0; the state 0 rejects. */
struct automaton {
    double first;
    int32_t symbol_count, state_count, start;
    const double *states; /* for each: whether it accepts, then where each symbol leads */
};

static inline struct automaton mpri_automaton(const double *data, int32_t data_count) {
    int32_t symbol_count = (int32_t)data[AUTOMATON_SYMBOLS];
    return (struct automaton){data[AUTOMATON_FIRST], symbol_count,
                              (data_count - AUTOMATON_HEAD) / (symbol_count + 1),
                              (int32_t)data[AUTOMATON_START], data + AUTOMATON_HEAD};
}
static inline const double *mpri_automaton_state(const struct automaton *automaton, int32_t state) {
    return automaton->states + (size_t)(state - 1) * (size_t)(automaton->symbol_count + 1);
}
static inline bool mpri_accepts(const struct automaton *automaton, int32_t state) {
    return state != 0 && mpri_automaton_state(automaton, state)[0] != 0;
}
static inline int32_t mpri_next_state(const struct automaton *automaton, int32_t state,
                                      int32_t symbol) {
    return state == 0 ? 0 : (int32_t)mpri_automaton_state(automaton, state)[1 + symbol];
}

static inline struct span mpri_positions(int32_t first, int32_t count) {
    return (struct span){first, count, 1, true};
}
static inline struct span mpri_amounts(int32_t first, int32_t count) {
    return (struct span){first, count, 1, false};
}

/* Which of the `count` integers from `first` on the number is, or MPR_NONE. */
static inline int32_t mpri_index_among(double x, double first, int32_t count, double tolerance) {
    double index = rint(x) - first;
    return fabs(x - rint(x)) <= tolerance && index >= 0 && index < count ? (int32_t)index
                                                                         : MPR_NONE;
}

static inline bool mpri_is_integer_in(double x, double least, double most) {
    return x == rint(x) && x >= least && x <= most;
}
static inline bool mpri_is_first_index(double x) {
    return mpri_is_integer_in(x, INT32_MIN, INT32_MAX);
}

#endif
