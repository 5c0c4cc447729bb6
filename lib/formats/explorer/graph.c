/* The conversion graph: the model, the rules and their steps, the program and the answer. */
#include "formats/explorer/graph.h"

#include "formats/explorer_page.h"

#include <mpreform/mpreform.h>

#include <math.h>
#include <string.h>

enum { GRAPH_VERSION = 1 };

struct graph {
    struct output *output;
    mpr_model *model;
    const mpr_program *program;
    mpr_solution *solution;
    /* Printing takes time for the whole of each expression, which sharing could make quadratic. */
    size_t printing_left;
};

const char *mpri_type_word(int32_t type) {
    static const char *const words[] = {"continuous", "integer", "binary", "semicontinuous",
                                        "semiinteger"};
    return words[type];
}

static mpr_code put_expression(struct graph *graph, mpr_expr expr) {
    char text[400] = "...";
    size_t length = 0;
    mpr_code code = graph->printing_left > 0
                        ? mpr_print(graph->model, expr, sizeof text, text, &length)
                        : MPR_OK;
    graph->printing_left -= length < graph->printing_left ? length : graph->printing_left;
    if (length >= sizeof text) {
        size_t end = sizeof text - sizeof " ...";
        while (end > 0 && (unsigned char)text[end] >> 6 == 2)
            end--;
        memcpy(text + end, " ...", sizeof " ...");
    }
    mpri_put_text_member(graph->output, "text", text);
    return code;
}

static void begin_item(const struct graph *graph, const char *type, int32_t index, mpr_item kind,
                       int32_t item) {
    static const char *const parts[] = {NULL, "lower", "both", "upper", "member"};
    int32_t part = mpr_solution_iis(graph->solution, kind, item);
    mpri_put(graph->output, "{\"type\":\"%s\",\"index\":%d", type, index);
    mpri_put_text_member(graph->output, "name", mpr_name(graph->model, kind, item));
    if (part > MPR_IIS_NONE)
        mpri_put_text_member(graph->output, "iis", parts[part]);
}

static void end_item(const struct graph *graph, mpr_expr expr) {
    if (mpr_solution_point(graph->solution))
        mpri_put_number_member(graph->output, "value", mpr_solution_value(graph->solution, expr));
    mpri_put(graph->output, "}\n");
}

static mpr_code put_model(struct graph *graph) {
    struct output *output = graph->output;
    const mpr_model *model = graph->model;
    mpr_code code = MPR_OK;
    for (int32_t i = 0; i < mpr_var_count(model); i++) {
        mpr_expr var = mpr_var_at(model, i);
        begin_item(graph, "variable", i, MPR_ITEM_VARIABLE, var);
        mpri_put_text_member(output, "kind", mpri_type_word(mpr_var_type_of(model, var)));
        mpri_put_number_member(output, "lower", mpr_var_lower(model, var));
        mpri_put_number_member(output, "upper", mpr_var_upper(model, var));
        mpri_put_index_member(output, "column", mpr_program_column_of(graph->program, var));
        if (isfinite(mpr_solution_ray(graph->solution, var)))
            mpri_put_number_member(output, "ray", mpr_solution_ray(graph->solution, var));
        end_item(graph, var);
    }
    for (int32_t i = 0; code == MPR_OK && i < mpr_constraint_count(model); i++) {
        if (!mpr_constraint_is_active(model, i))
            continue;
        begin_item(graph, "constraint", i, MPR_ITEM_CONSTRAINT, i);
        mpri_put_text_member(output, "kind",
                             mpr_constraint_is_logical(model, i) ? "logical" : "range");
        mpri_put_number_member(output, "lower", mpr_constraint_lower(model, i));
        mpri_put_number_member(output, "upper", mpr_constraint_upper(model, i));
        code = put_expression(graph, mpr_constraint_body(model, i));
        end_item(graph, mpr_constraint_body(model, i));
    }
    for (int32_t i = 0; code == MPR_OK && i < mpr_objective_count(model); i++) {
        begin_item(graph, "objective", i, MPR_ITEM_OBJECTIVE, i);
        mpri_put_text_member(output, "sense",
                             mpr_objective_sense(model, i) == MPR_MAXIMIZE ? "max" : "min");
        code = put_expression(graph, mpr_objective_body(model, i));
        end_item(graph, mpr_objective_body(model, i));
    }
    return code;
}

static void put_rules(const struct graph *graph) {
    const mpr_rule_info *rule;
    for (int32_t i = 0; (rule = mpr_rule_at(graph->model, i)); i++) {
        int64_t above = mpr_program_rule_uses(graph->program, i, MPR_ABOVE);
        int64_t below = mpr_program_rule_uses(graph->program, i, MPR_BELOW);
        mpri_put(graph->output, "{\"type\":\"rule\",\"index\":%d,\"above\":%l,\"below\":%l", i,
                 above, below);
        mpri_put_text_member(graph->output, "name", rule->name);
        mpri_put_text_member(graph->output, "rewrites", rule->source);
        mpri_put_text_member(graph->output, "guard", rule->guard);
        mpri_put(graph->output, "}\n");
    }
}

static void put_steps(const struct graph *graph) {
    static const char *const directions[] = {
        [MPR_ABOVE] = "above", [MPR_BELOW] = "below", [MPR_BOTH] = "both"};
    struct output *output = graph->output;
    const mpr_step *step;
    for (int32_t i = 0; (step = mpr_program_step(graph->program, i)); i++) {
        mpri_put(output, "{\"type\":\"step\",\"index\":%d,\"rule\":%d,\"direction\":\"%s\"", i,
                 step->rule, directions[step->direction]);
        mpri_put_source_member(output, graph->model, step->kind, step->item);
        mpri_put_index_member(output, "parent", step->parent);
        mpri_put_text_member(output, "subject", step->subject);
        if (step->big_m > 0) {
            mpri_put_number_member(output, "big_m", step->big_m);
            mpri_put_text_member(output, "big_m_reason", step->big_m_reason);
        }
        if (step->point_count > 0) {
            mpri_put_numbers_member(output, "x", (size_t)step->point_count, step->x);
            mpri_put_numbers_member(output, "y", (size_t)step->point_count, step->y);
            mpri_put_numbers_member(output, "samples", (size_t)step->sample_count, step->samples);
        }
        mpri_put(output, "}\n");
    }
}

static void put_big_ms(const struct graph *graph) {
    const mpr_big_m *big_m;
    for (int32_t i = 0; (big_m = mpr_program_big_m(graph->program, i)); i++) {
        mpri_put(graph->output, "{\"type\":\"big_m\",\"step\":%d", big_m->step);
        mpri_put_number_member(graph->output, "value", big_m->value);
        mpri_put_text_member(graph->output, "reason", big_m->reason);
        mpri_put(graph->output, "}\n");
    }
}

static void put_answer(const struct graph *graph) {
    struct output *output = graph->output;
    const mpr_solution *solution = graph->solution;
    mpri_put(output, "{\"type\":\"answer\",\"status\":\"%s\"",
             mpr_status_name(mpr_solution_status(solution)));
    mpri_put_number_member(output, "objective", mpr_solution_objective(solution));
    mpri_put_number_member(output, "bound", mpr_solution_bound(solution));
    mpri_put_text_member(output, "message", mpr_solution_message(solution));
    mpri_put(output, ",\"iis_minimal\":%s",
             mpr_solution_iis_is_minimal(solution) == 1 ? "true" : "false");
    mpri_put(output, "}\n");
    const mpr_violation *violation;
    for (int32_t i = 0; (violation = mpr_solution_violation(solution, i)); i++) {
        mpri_put(output, "{\"type\":\"violation\"");
        mpri_put_source_member(output, graph->model, violation->kind, violation->item);
        mpri_put_number_member(output, "amount", violation->amount);
        mpri_put(output, "}\n");
    }
}

static mpr_code put_graph(struct graph *graph) {
    mpri_put(graph->output, "{\"type\":\"graph\",\"version\":%d", (int32_t)GRAPH_VERSION);
    mpri_put_text_member(graph->output, "name", mpr_name(graph->model, MPR_ITEM_MODEL, 0));
    bool is_relaxed = mpr_option_number(graph->model, "alg:relax") != 0;
    mpri_put(graph->output, is_relaxed ? ",\"relaxed\":true}\n" : "}\n");
    mpr_code code = put_model(graph);
    if (code != MPR_OK)
        return code;
    put_rules(graph);
    put_steps(graph);
    code = mpri_put_program_lines(graph->output, graph->program);
    put_big_ms(graph);
    if (code == MPR_OK && graph->solution)
        put_answer(graph);
    return code;
}

static mpr_code write_graph(const char *call, const mpr_program *program, mpr_solution *solution,
                            const char *path, bool as_page) {
    mpr_model *model = mpr_program_model(program);
    if (!model)
        return MPR_ERROR_ARGUMENT;
    struct context *context = mpri_context(model);
    mpr_code code = mpri_begin_job(context);
    if (code != MPR_OK)
        return code;
    if (!path)
        return mpri_end_job(context,
                            mpri_fail(context, MPR_ERROR_ARGUMENT, "%s: the path is NULL", call));
    if (solution && mpr_solution_model(solution) != model)
        return mpri_end_job(context, mpri_fail(context, MPR_ERROR_ARGUMENT,
                                               "%s: the solution is that of another model", call));
    struct output output;
    struct graph graph = {&output, model, program, solution,
                          10000000 + 200 * (size_t)mpr_node_count(model) +
                              100 * (size_t)mpr_program_size(program)->nonzeros};
    mpri_output_open(&output, context, path);
    if (as_page)
        mpri_put_bytes(&output, (const char *)page_before_graph, sizeof page_before_graph);
    code = put_graph(&graph);
    if (as_page)
        mpri_put_bytes(&output, (const char *)page_after_graph, sizeof page_after_graph);
    return mpri_end_job(context, mpri_output_close(&output, code));
}

mpr_code mpr_write_graph(const mpr_program *program, mpr_solution *solution, const char *path) {
    return write_graph(__func__, program, solution, path, false);
}

mpr_code mpr_write_explorer(const mpr_program *program, mpr_solution *solution, const char *path) {
    return write_graph(__func__, program, solution, path, true);
}
