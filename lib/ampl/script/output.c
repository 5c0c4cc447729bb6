/* print, printf and expand. */
#include "ampl/eval/eval.h"
#include "ampl/eval/members.h"
#include "ampl/script/script.h"
#include "ampl/syntax/parser.h"
#include "ampl/syntax/text.h"

#include <mpreform/text.h>

static void push_printed(mpr_ampl *s, const struct ast *item, void *unused) {
    (void)unused;
    s->read_unknown = false;
    value v = mpri_ampl_eval(s, mpri_ampl_need_scalar(s, (struct ast *)item));
    PUSH(s, s->values, s->read_unknown ? of_number(NAN) : v);
}

static void append_line(mpr_ampl *s, size_t first) {
    value separator = mpri_ampl_setting(s, "print_separator");
    double places = mpri_ampl_setting_number(s, "print_round");
    double digits = mpri_ampl_setting_number(s, "print_precision");
    for (size_t i = first; i < s->values.count; i++) {
        value v = s->values.items[i];
        mpri_ampl_append_text(s, i == first           ? ""
                                 : separator == UNSET ? " "
                                                      : text_of(s, index_of(separator)));
        if (is_number(v) && isfinite(number_of(v)))
            v = of_number(isnan(places) ? mpri_ampl_precision(number_of(v), digits)
                                        : mpri_ampl_round(s, number_of(v), places));
        mpri_ampl_append_value(s, v);
    }
    mpri_ampl_append_text(s, "\n");
}

static void print(mpr_ampl *s, const struct ast *list, bool formatted) {
    size_t first = s->values.count;
    size_t mark = s->text.count;
    mpri_ampl_each_item(s, list, push_printed, NULL);
    if (formatted && s->values.count == first)
        mpri_ampl_fail(s, NULL, "printf needs a format");
    if (formatted)
        mpri_ampl_append_formatted(s, first + 1);
    else
        append_line(s, first);
    s->values.count = first;
    mpri_ampl_output(s, mark);
}

static void append_expression(mpr_ampl *s, mpr_expr e) {
    size_t length;
    must(s, mpr_print(s->model, e, 0, NULL, &length));
    RESERVE(s, s->text, length + 1);
    must(s, mpr_print(s->model, e, length + 1, s->text.items + s->text.count, NULL));
    s->text.count += length;
}

static void append_bound(mpr_ampl *s, const char *before, double bound, const char *after) {
    if (isfinite(bound)) {
        mpri_ampl_append_text(s, before);
        mpri_ampl_append_value(s, of_number(bound));
        mpri_ampl_append_text(s, after);
    }
}

static void append_constraint(mpr_ampl *s, int32_t item) {
    double lower = mpr_constraint_lower(s->model, item);
    double upper = mpr_constraint_upper(s->model, item);
    bool is_range = lower != upper && isfinite(lower) && isfinite(upper);
    if (is_range)
        append_bound(s, "", lower, " <= ");
    append_expression(s, mpr_constraint_body(s->model, item));
    if (!is_range)
        append_bound(s, lower == upper ? " = " : " >= ", lower, "");
    if (lower != upper)
        append_bound(s, " <= ", upper, "");
}

static void expand_member(mpr_ampl *s, struct member member, value unused) {
    (void)unused;
    mpr_model *model = s->model;
    enum entity_kind kind = member.entity->kind;
    int32_t item = kind <= OBJECTIVE ? mpri_ampl_handle(s, member) : MPR_NONE;
    if (item == MPR_NONE && kind != DEFINED)
        return;
    size_t mark = s->text.count;
    mpri_ampl_append_text(s, kind == CONSTRAINT                                 ? "subject to "
                             : kind != OBJECTIVE                                ? "var "
                             : mpr_objective_sense(model, item) == MPR_MAXIMIZE ? "maximize "
                                                                                : "minimize ");
    mpri_ampl_append_value(s, mpri_ampl_member_value(s, member, K_name, NULL));
    mpri_ampl_append_text(s, kind == VARIABLE ? "" : kind == DEFINED ? " = " : ":\n\t");
    if (kind == VARIABLE) {
        mpri_ampl_append_text(s, mpr_var_type_of(model, item) == MPR_CONTINUOUS ? "" : " integer");
        append_bound(s, " >= ", mpr_var_lower(model, item), "");
        append_bound(s, " <= ", mpr_var_upper(model, item), "");
    } else if (kind == CONSTRAINT) {
        append_constraint(s, item);
    } else {
        s->now.symbolic = true;
        append_expression(
            s, mpri_ampl_node(s, mpri_ampl_member_value(s, member, MPR_NONE, NULL), NULL));
        s->now.symbolic = false;
    }
    mpri_ampl_append_text(s, ";\n\n");
    mpri_ampl_output(s, mark);
}

static void expand_item(mpr_ampl *s, const struct ast *item, void *unused) {
    (void)unused;
    mpri_ampl_each_member(s, item, expand_member, 0);
}

static void expand_all(mpr_ampl *s, struct entity *entity) {
    if (entity->kind == CONSTRAINT || entity->kind == OBJECTIVE)
        for (struct member member = {entity, 0};
             member.position < mpri_ampl_member_count(s, entity); member.position++)
            expand_member(s, member, 0);
}

static void expand(mpr_ampl *s, const struct ast *list) {
    mpri_ampl_each_item(s, list, expand_item, NULL);
    for (size_t i = 0; list->count == 0 && i < s->entities.count; i++)
        expand_all(s, s->entities.items[i]);
    for (int kind = OBJECTIVE; list->count == 0 && s->has_foreign_model && kind > VARIABLE; kind--)
        expand_all(s, &s->foreign[kind]);
}

void mpri_ampl_run_output(mpr_ampl *s, const struct ast *command) {
    const struct ast *list = command->operands[1];
    if (command->word == K_display && s->is_mathprog) {
        mpri_ampl_display_as_mathprog(s, command);
        return;
    }
    if (command->word == K_expand)
        mpri_ampl_build(s);
    for (struct loop loop = mpri_ampl_loop(s, command->operands[0]); mpri_ampl_next(s, &loop);)
        if (command->word == K_display)
            mpri_ampl_display(s, list, UNSET);
        else if (command->word == K_expand)
            expand(s, list);
        else
            print(s, list, command->word == K_printf);
}
