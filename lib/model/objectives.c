#include "model/model.h"

static int32_t add_objective(mpr_model *model, const char *call, const char *name,
                             struct objective objective) {
    if (!mpri_begin_edit(model, call) || !mpri_check_node(&model->dag, call, objective.body))
        return MPR_NONE;
    const mpr_allocator *allocator = &model->context.allocator;
    int32_t index = (int32_t)model->objectives.count;
    if (index == INT32_MAX || !VEC_RESERVE(allocator, model->objectives, 1) ||
        !mpri_names_set(allocator, &model->objective_names, index, name)) {
        mpri_out_of_memory(&model->context);
        return MPR_NONE;
    }
    model->objectives.items[model->objectives.count++] = objective;
    return index;
}

int32_t mpr_minimize(mpr_model *model, const char *name, mpr_expr body) {
    return add_objective(model, __func__, name, (struct objective){body, MPR_MINIMIZE});
}

int32_t mpr_maximize(mpr_model *model, const char *name, mpr_expr body) {
    return add_objective(model, __func__, name, (struct objective){body, MPR_MAXIMIZE});
}

int32_t mpr_objective_count(const mpr_model *model) {
    return model ? (int32_t)model->objectives.count : MPR_NONE;
}

mpr_expr mpr_objective_body(const mpr_model *model, int32_t objective) {
    int32_t index = mpri_item_index(model, MPR_ITEM_OBJECTIVE, objective);
    return index == MPR_NONE ? MPR_NONE : model->objectives.items[index].body;
}

int32_t mpr_objective_sense(const mpr_model *model, int32_t objective) {
    int32_t index = mpri_item_index(model, MPR_ITEM_OBJECTIVE, objective);
    return index == MPR_NONE ? MPR_NONE : (int32_t)model->objectives.items[index].sense;
}

mpr_code mpr_objective_set(mpr_model *model, int32_t objective, mpr_sense sense, mpr_expr body) {
    if (mpri_begin_item_edit(model, __func__, MPR_ITEM_OBJECTIVE, objective) == MPR_NONE ||
        !mpri_check_node(&model->dag, __func__, body))
        return MPR_ERROR_ARGUMENT;
    if (sense != MPR_MINIMIZE && sense != MPR_MAXIMIZE)
        return mpri_fail(&model->context, MPR_ERROR_ARGUMENT, "%s: %d is not a sense", __func__,
                         (int)sense);
    model->objectives.items[objective] = (struct objective){body, sense};
    return MPR_OK;
}

mpr_code mpri_chosen_objective(mpr_model *model, int32_t *objective) {
    int32_t number = (int32_t)model->options.number[OPTION_OBJECTIVE];
    int32_t count = mpr_objective_count(model);
    *objective = number <= count ? number - 1 : MPR_NONE;
    if (number > count && number > 1)
        return mpri_fail(&model->context, MPR_ERROR_OPTION,
                         "option obj:no is %d, but the number of objectives is %d", (int)number,
                         (int)count);
    return MPR_OK;
}
