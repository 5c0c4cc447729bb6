/* cumulative, no_overlap and no_overlap_2d. */
#include "expr/ops/globals.h"
#include "expr/ops/ops.h"

static const char *check_arrays(const struct parts *node) {
    struct task_layout tasks = mpri_task_layout(node);
    if (node->count != tasks.present + tasks.count + (tasks.capacity != MPR_NONE))
        return "the operands must be arrays of one length";
    return node->data_count == 0 ? NULL : "this operator takes no data";
}

/* Sizes, demands and the capacity, none of which may be negative. */
static bool is_amount(const struct task_layout *tasks, int32_t operand) {
    return (operand >= tasks->sizes[0] && operand < tasks->present) || operand == tasks->capacity;
}

static bool has_negative_amount(const struct parts *node, const double *x, double tolerance) {
    struct task_layout tasks = mpri_task_layout(node);
    for (int32_t i = 0; i < node->count; i++)
        if (is_amount(&tasks, i) && x[i] < -tolerance)
            return true;
    return false;
}

static void keep_amounts_nonnegative(const struct parts *node, struct interval result,
                                     struct interval *x) {
    struct task_layout tasks = mpri_task_layout(node);
    for (int32_t i = 0; mpri_must_hold(result) && i < node->count; i++)
        if (is_amount(&tasks, i))
            mpri_restrict(&x[i], (struct interval){0, HUGE_VAL});
}

/* Each axis, then the resource, then each presence. */
static bool task_group(const struct parts *node, int32_t index, struct unit_group *group) {
    struct task_layout tasks = mpri_task_layout(node);
    int32_t task = index - tasks.axes - (tasks.capacity != MPR_NONE);
    if (index < tasks.axes)
        *group = (struct unit_group){.operands = {mpri_positions(tasks.starts[index], tasks.count),
                                                  mpri_amounts(tasks.sizes[index], tasks.count)}};
    else if (task < 0)
        *group = (struct unit_group){.operands = {mpri_amounts(tasks.demands, tasks.count),
                                                  mpri_amounts(tasks.capacity, 1)}};
    else
        *group = (struct unit_group){.operands = {mpri_amounts(tasks.present + task, 1)}};
    return task < tasks.count;
}

/* The load is highest at some start. */
static double cumulative_value(const struct parts *node, const double *x, double tolerance) {
    struct task_layout tasks = mpri_task_layout(node);
    const double *starts = x + tasks.starts[0];
    for (int32_t j = 0; j < tasks.count; j++) {
        double load = 0;
        for (int32_t i = 0; i < tasks.count; i++)
            if (mpri_truth(x[tasks.present + i], tolerance) && starts[i] <= starts[j] &&
                x[tasks.sizes[0] + i] - (starts[j] - starts[i]) > tolerance)
                load += x[tasks.demands + i];
        if (load - x[tasks.capacity] > tolerance)
            return 0;
    }
    return !has_negative_amount(node, x, tolerance);
}

/* The capacity is at least the demand of any task that surely runs. */
static void cumulative_narrow(const struct parts *node, struct interval result,
                              struct interval *x) {
    struct task_layout tasks = mpri_task_layout(node);
    keep_amounts_nonnegative(node, result, x);
    for (int32_t i = 0; mpri_must_hold(result) && i < tasks.count; i++) {
        if (!mpri_surely_true(x[tasks.present + i]) || !(x[tasks.sizes[0] + i].lo > 0))
            continue;
        mpri_restrict(&x[tasks.capacity], (struct interval){x[tasks.demands + i].lo, HUGE_VAL});
        mpri_restrict(&x[tasks.demands + i], (struct interval){0, x[tasks.capacity].hi});
    }
}

const struct operator mpri_op_cumulative = {
    .name = "cumulative",
    OPERANDS(1, ANY_NUMBER),
    CONDITION(UNDEFINED_FAILS),
    .value = cumulative_value,
    .narrow = cumulative_narrow,
    .check_data = check_arrays,
    .unit_group = task_group,
};

static bool are_apart(const struct task_layout *tasks, const double *x, int32_t i, int32_t j,
                      double tolerance) {
    for (int32_t axis = 0; axis < tasks->axes; axis++) {
        double distance = x[tasks->starts[axis] + j] - x[tasks->starts[axis] + i];
        if (x[tasks->sizes[axis] + i] - distance <= tolerance ||
            x[tasks->sizes[axis] + j] + distance <= tolerance)
            return true;
    }
    return !mpri_truth(x[tasks->present + i], tolerance) ||
           !mpri_truth(x[tasks->present + j], tolerance);
}

static double no_overlap_value(const struct parts *node, const double *x, double tolerance) {
    struct task_layout tasks = mpri_task_layout(node);
    for (int32_t i = 0; i < tasks.count; i++)
        for (int32_t j = 0; j < i; j++)
            if (!are_apart(&tasks, x, i, j, tolerance))
                return 0;
    return !has_negative_amount(node, x, tolerance);
}

#define NO_OVERLAP(name_)                                                                          \
    {                                                                                              \
        .name = (name_), OPERANDS(0, ANY_NUMBER), CONDITION(UNDEFINED_FAILS),                      \
        .value = no_overlap_value, .narrow = keep_amounts_nonnegative, .check_data = check_arrays, \
        .unit_group = task_group                                                                   \
    }

const struct operator mpri_op_no_overlap = NO_OVERLAP("no_overlap");
const struct operator mpri_op_no_overlap_2d = NO_OVERLAP("no_overlap_2d");
