#include "model/model.h"

#include "base/number.h"
#include "expr/interval.h"

#include <mpreform/edit.h>
#include <mpreform/expr.h>

static bool check_type(mpr_model *model, const char *call, unsigned type) {
    if (type > MPR_SEMIINTEGER)
        mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "%s: %u is not a variable type", call, type);
    return type <= MPR_SEMIINTEGER;
}

static void store_bounds(struct variables *vars, int32_t index, double lower, double upper) {
    bool binary = vars->types[index] == MPR_BINARY;
    vars->lower[index] = binary ? mpri_max(lower, 0) : lower;
    vars->upper[index] = binary ? mpri_min(upper, 1) : upper;
}

static mpr_expr add_variables(mpr_model *model, const char *call, int32_t count,
                              const uint8_t *types, const double *lower, const double *upper) {
    struct dag *dag = &model->dag;
    if (!mpri_begin_edit(model, call))
        return MPR_NONE;
    if (!mpri_reserve_variables(dag, (size_t)count))
        return MPR_NONE;
    struct variables vars = dag->vars;
    for (int32_t i = 0; i < count; i++) {
        uint8_t type = types ? types[i] : MPR_CONTINUOUS;
        struct interval bounds = {lower ? lower[i] : -HUGE_VAL, upper ? upper[i] : HUGE_VAL};
        if (!check_type(model, call, type) || !mpri_check_bounds(model, call, bounds.lo, bounds.hi))
            return MPR_NONE;
        vars.types[vars.count + i] = type;
        store_bounds(&vars, vars.count + i, bounds.lo, bounds.hi);
    }
    if (!mpri_add_variable_nodes(dag, vars.count, count))
        return MPR_NONE;
    dag->vars.count += count;
    return vars.nodes[vars.count];
}

static mpr_expr add_named_variable(mpr_model *model, const char *call, const char *name,
                                   uint8_t type, struct interval bounds) {
    mpr_expr var = add_variables(model, call, 1, &type, &bounds.lo, &bounds.hi);
    struct variables *vars = &model->dag.vars;
    if (var != MPR_NONE && name &&
        !mpri_names_set(&model->context.allocator, &vars->names, vars->count - 1, name)) {
        mpri_out_of_memory(&model->context);
        mpri_retract_variables(&model->dag, vars->count - 1);
        return MPR_NONE;
    }
    return var;
}

mpr_expr mpr_var(mpr_model *model, const char *name, mpr_var_type type, double lower,
                 double upper) {
    return model && check_type(model, __func__, (unsigned)type)
               ? add_named_variable(model, __func__, name, (uint8_t)type,
                                    (struct interval){lower, upper})
               : MPR_NONE;
}

mpr_expr mpr_vars(mpr_model *model, int32_t count, const uint8_t *types, const double *lower,
                  const double *upper) {
    if (model && count < 1)
        mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                  "mpr_vars: the count is %d, but must be at least 1", (int)count);
    return model && count >= 1 ? add_variables(model, __func__, count, types, lower, upper)
                               : MPR_NONE;
}

int32_t mpr_var_count(const mpr_model *model) { return model ? model->dag.vars.count : MPR_NONE; }

mpr_expr mpr_var_at(const mpr_model *model, int32_t index) {
    return index >= 0 && index < mpr_var_count(model) ? model->dag.vars.nodes[index] : MPR_NONE;
}

int32_t mpr_var_index(const mpr_model *model, mpr_expr var) {
    return mpri_item_index(model, MPR_ITEM_VARIABLE, var);
}

int32_t mpr_var_type_of(const mpr_model *model, mpr_expr var) {
    int32_t index = mpr_var_index(model, var);
    return index == MPR_NONE ? MPR_NONE : model->dag.vars.types[index];
}

double mpr_var_lower(const mpr_model *model, mpr_expr var) {
    int32_t index = mpr_var_index(model, var);
    return index == MPR_NONE ? (double)NAN : model->dag.vars.lower[index];
}

double mpr_var_upper(const mpr_model *model, mpr_expr var) {
    int32_t index = mpr_var_index(model, var);
    return index == MPR_NONE ? (double)NAN : model->dag.vars.upper[index];
}

/* The index of a variable whose type, bounds or domain are about to change, or MPR_NONE. */
static inline int32_t begin_variable_edit(mpr_model *model, const char *call, mpr_expr var) {
    if (model && var >= 0 && var < model->dag.vars.leading_count && model->roles.count == 0)
        return mpri_begin_edit(model, call) ? var : MPR_NONE;
    int32_t index = mpri_begin_item_edit(model, call, MPR_ITEM_VARIABLE, var);
    if (index == MPR_NONE || mpri_role(model, index) == DECISION)
        return index;
    mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
              "%s: %s is a parameter, which mpr_parameter_set changes", call,
              mpri_label(model, (struct source){MPR_ITEM_VARIABLE, index}).text);
    return MPR_NONE;
}

mpr_code mpr_var_set_type(mpr_model *model, mpr_expr var, mpr_var_type type) {
    int32_t index = begin_variable_edit(model, __func__, var);
    if (index == MPR_NONE || !check_type(model, __func__, (unsigned)type))
        return MPR_ERROR_ARGUMENT;
    struct variables *vars = &model->dag.vars;
    vars->types[index] = (uint8_t)type;
    store_bounds(vars, index, vars->lower[index], vars->upper[index]);
    return MPR_OK;
}

mpr_code mpr_var_set_bounds(mpr_model *model, mpr_expr var, double lower, double upper) {
    int32_t index = begin_variable_edit(model, __func__, var);
    if (index == MPR_NONE || !mpri_check_bounds(model, __func__, lower, upper))
        return MPR_ERROR_ARGUMENT;
    store_bounds(&model->dag.vars, index, lower, upper);
    return MPR_OK;
}

mpr_code mpr_var_set_domain(mpr_model *model, mpr_expr var, int32_t count, const double *lower,
                            const double *upper, const uint8_t *integer) {
    int32_t index = begin_variable_edit(model, __func__, var);
    if (index == MPR_NONE)
        return MPR_ERROR_ARGUMENT;
    mpr_expr member = mpr_member(model, var, count, lower, upper, integer);
    if (member == MPR_NONE)
        return model->context.error;
    return mpri_values_set(model, &model->domains, index, member, MPR_NONE);
}

mpr_expr mpr_var_domain(const mpr_model *model, mpr_expr var) {
    int32_t index = mpr_var_index(model, var);
    return index == MPR_NONE ? MPR_NONE
                             : (mpr_expr)mpri_values_get(&model->domains, index, MPR_NONE);
}

mpr_code mpr_var_set_start(mpr_model *model, mpr_expr var, double value) {
    int32_t index = mpri_check_live_item(model, __func__, MPR_ITEM_VARIABLE, var);
    if (index == MPR_NONE)
        return MPR_ERROR_ARGUMENT;
    if (isinf(value))
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT,
                         "mpr_var_set_start: the value is infinite");
    model->start_revision++;
    return mpri_values_set(model, &model->starts, index, value, (double)NAN);
}

double mpr_var_start(const mpr_model *model, mpr_expr var) {
    int32_t index = mpr_var_index(model, var);
    return index == MPR_NONE ? (double)NAN : mpri_values_get(&model->starts, index, (double)NAN);
}

/* Parameters --------------------------------------------------------------------------------- */

static bool check_value(mpr_model *model, const char *call, double value) {
    if (!isfinite(value))
        mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "%s: the value is %s, but must be finite",
                  call, mpri_number(value).text);
    return isfinite(value);
}

mpr_expr mpr_parameter(mpr_model *model, const char *name, double value) {
    if (!mpri_is_idle(model, __func__) || !check_value(model, __func__, value))
        return MPR_NONE;
    int32_t index = model->dag.vars.count;
    if (mpri_values_set(model, &model->roles, index, PARAMETER, DECISION) != MPR_OK)
        return MPR_NONE;
    mpr_expr parameter =
        add_named_variable(model, __func__, name, MPR_CONTINUOUS, mpri_point(value + 0.0));
    model->roles.count -= parameter == MPR_NONE;
    return parameter;
}

mpr_code mpr_parameter_set(mpr_model *model, mpr_expr parameter, double value) {
    int32_t index = mpri_begin_item_edit(model, __func__, MPR_ITEM_VARIABLE, parameter);
    if (index == MPR_NONE || !check_value(model, __func__, value))
        return MPR_ERROR_ARGUMENT;
    if (mpri_role(model, index) != PARAMETER)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "%s: %s is no parameter", __func__,
                         mpri_label(model, (struct source){MPR_ITEM_VARIABLE, index}).text);
    store_bounds(&model->dag.vars, index, value + 0.0, value + 0.0);
    return MPR_OK;
}

double mpr_parameter_value(const mpr_model *model, mpr_expr parameter) {
    int32_t index = mpr_var_index(model, parameter);
    return index != MPR_NONE && mpri_role(model, index) == PARAMETER ? model->dag.vars.lower[index]
                                                                     : (double)NAN;
}
