/* The rule table as one list, and the cheapest chains through it to what a target takes. */
#include "rewrite/internals.h"

static const struct rule *const families[] = {
    mpri_comparison_rules,
    mpri_logic_rules,
    mpri_hull_rules,
    mpri_literal_rules,
    mpri_indicator_rules,
    mpri_counting_rules,
    mpri_set_rules,
    mpri_extreme_rules,
    mpri_choice_rules,
    mpri_value_choice_rules,
    mpri_ladder_rules,
    mpri_band_rules,
    mpri_piecewise_rules,
    mpri_rounding_rules,
    mpri_product_rules,
    mpri_function_rules,
    mpri_native_rules,
    mpri_quadratic_rules,
    mpri_cone_rules,
    mpri_envelope_rules,
    mpri_bilinear_rules,
    mpri_smooth_rules,
    mpri_approximation_rules,
    mpri_logarithm_rules,
    mpri_exponential_cone_rules,
    mpri_cleared_rules,
    mpri_composite_rules,
    mpri_pole_rules,
    mpri_cumulative_rules,
    mpri_native_resource_rules,
    mpri_no_overlap_rules,
    mpri_circuit_rules,
    mpri_inverse_rules,
    mpri_table_rules,
    mpri_regular_rules,
    mpri_cardinality_rules,
    mpri_lex_rules,
    mpri_passes,
};

const mpr_rule_info *mpr_rule_at(const mpr_model *model, int32_t index) {
    for (size_t family = 0; model && index >= 0 && family < COUNT_OF(families); family++)
        for (const struct rule *rule = families[family]; rule->info.name; rule++)
            if (index-- == 0)
                return &rule->info;
    return model && index >= 0 && index < model->rule_count ? &model->rules[index]->info : NULL;
}

const char *mpri_construct_name(const struct dag *dag, int32_t construct) {
    static const char *const others[] = {"function", "condition", "indicator", "range", "model"};
    bool is_op = construct < OP_BUILTIN_COUNT || construct >= MPR_OP_FIRST_HOST;
    return is_op ? mpri_operator(dag, construct)->name : others[construct - OP_BUILTIN_COUNT];
}

int mpri_acceptance(const struct engine *e, bool target_takes_it, enum option option) {
    const double *options = e->program->model->options.number;
    double level = isnan(options[option]) ? options[OPTION_ACCEPT_ALL] : options[option];
    return !target_takes_it ? 0 : isnan(level) ? 2 : (int)level;
}

struct word {
    const char *text;
    size_t length;
};

/* Moves to the next word of a list with blanks or commas; false at its end. */
static bool next_word(struct word *word) {
    for (word->text += word->length; *word->text == ' ' || *word->text == ',';)
        word->text++;
    for (word->length = 0; word->text[word->length] && word->text[word->length] != ' ' &&
                           word->text[word->length] != ',';)
        word->length++;
    return word->length > 0;
}

/* The names of the constructs, in a list for each first letter. Each plan looks up hundreds. */
struct construct_names {
    const char *names[CONSTRUCT_COUNT];
    int16_t first[32], next[CONSTRUCT_COUNT];
};

static int32_t construct_named(const struct construct_names *index, struct word word) {
    int32_t construct = index->first[word.text[0] & 31];
    while (index->names[construct][1] != word.text[1] ||
           strncmp(index->names[construct], word.text, word.length) != 0 ||
           index->names[construct][word.length] != '\0')
        construct = index->next[construct];
    return construct;
}

static struct planned_rule *rule_named(struct engine *e, struct word word) {
    /* A released name, of a rule that is now a part of another. */
    if (word.length == strlen("function-clamp") &&
        strncmp(word.text, "function-clamp", word.length) == 0)
        word = (struct word){"pole-guard", strlen("pole-guard")};
    struct planned_rule *nearest = &e->internals->plan.rules[0];
    size_t least = SIZE_MAX;
    for (int32_t i = 0; i < e->internals->plan.count; i++) {
        const char *name = e->internals->plan.rules[i].info->name;
        size_t distance = mpri_edit_distance(word.text, word.length, name, strlen(name));
        if (distance < least) {
            least = distance;
            nearest = &e->internals->plan.rules[i];
        }
    }
    if (least != 0) {
        mpri_fail(e->context, MPR_ERROR_OPTION, "there is no rule '%.*s'; the nearest is '%s'",
                  (int)word.length, word.text, nearest->info->name);
        mpri_abandon(e);
    }
    return nearest;
}

/* The cost of each rule alone. What the target would rather not have comes after all else. */
static void price_rules(struct engine *e, double *own_costs) {
    enum { RELUCTANCE = 1000 };
    for (int32_t i = 0; i < e->internals->plan.count; i++) {
        const struct rule *rule = e->internals->plan.rules[i].rule;
        int level = rule && rule->acceptance ? rule->acceptance(e) : 2;
        own_costs[i] = level == 0 ? HUGE_VAL
                                  : (double)e->internals->plan.rules[i].info->cost +
                                        (level == 1 ? RELUCTANCE : 0);
    }
    char *const *text = e->program->model->options.text;
    for (struct word word = {text[OPTION_RULES_OFF] ? text[OPTION_RULES_OFF] : "", 0};
         next_word(&word);)
        own_costs[rule_named(e, word) - e->internals->plan.rules] = HUGE_VAL;
    for (struct word word = {text[OPTION_RULES_PREFER] ? text[OPTION_RULES_PREFER] : "", 0};
         next_word(&word);)
        rule_named(e, word)->preferred = true;
}

static void add_choice(struct plan *plan, int32_t construct, int32_t rule) {
    /* A rule that both lowers and encodes names its lowerings first, and then "function". */
    const struct planned_rule *planned = &plan->rules[rule];
    bool lowers = planned->rule->stage == NORMALIZING &&
                  !(planned->rule->apply && planned->takes_any_function);
    struct choices *choices = lowers ? &plan->normalizing[construct] : &plan->encoding[construct];
    choices->rules[choices->count++] = (uint8_t)rule;
}

static void list_rules(struct engine *e) {
    struct plan *plan = &e->internals->plan;
    struct construct_names names = {0};
    for (int32_t construct = CONSTRUCT_COUNT; construct-- > 0;) {
        const char *name = names.names[construct] = mpri_construct_name(e->dag, construct);
        names.next[construct] = names.first[name[0] & 31];
        names.first[name[0] & 31] = (int16_t)construct;
    }
    for (size_t family = 0; family < COUNT_OF(families); family++) {
        for (const struct rule *rule = families[family]; rule->info.name; rule++, plan->count++) {
            struct planned_rule *planned = &plan->rules[plan->count];
            *planned = (struct planned_rule){.info = &rule->info, .rule = rule, .cost = HUGE_VAL};
            if (!rule->is_inexact)
                planned->first_choice_for =
                    (uint8_t)((unsigned)rule->info.directions |
                              (rule->needs_discrete_operand ? 0U : HAS_REAL_OPERAND));
            for (struct word word = {rule->info.products, 0}; next_word(&word);)
                planned->products[planned->product_count++] =
                    (int16_t)construct_named(&names, word);
            for (struct word word = {rule->info.source, 0}; next_word(&word);) {
                int32_t construct = construct_named(&names, word);
                planned->takes_any_function |= construct == CONSTRUCT_FUNCTION;
                if (construct != CONSTRUCT_MODEL)
                    add_choice(plan, construct, plan->count);
                for (int32_t op = MPR_OP_SUM + 1;
                     construct == CONSTRUCT_FUNCTION && op < OP_BUILTIN_COUNT; op++)
                    if (!mpri_operator(e->dag, op)->is_condition)
                        add_choice(plan, op, plan->count);
            }
        }
    }
}

static void list_host_rules(struct engine *e) {
    struct plan *plan = &e->internals->plan;
    plan->builtin_count = plan->count;
    for (int32_t i = 0; i < e->program->model->rule_count; i++) {
        const struct host_rule *rule = e->program->model->rules[i];
        struct planned_rule *planned = &plan->rules[plan->count];
        *planned = (struct planned_rule){.info = &rule->info, .cost = HUGE_VAL};
        for (int32_t k = 0; k < rule->product_count; k++)
            if (rule->products[k] > MPR_OP_SUM)
                planned->products[planned->product_count++] =
                    (int16_t)(rule->products[k] < OP_BUILTIN_COUNT ? rule->products[k]
                                                                   : CONSTRUCT_FUNCTION);
        plan->host_choices.rules[plan->host_choices.count++] = (uint8_t)plan->count++;
    }
}

/* Among the library's rules that finish the construct; with `general`, those that have no guard. */
static double cheapest(const struct plan *plan, int32_t construct, bool general) {
    bool is_encoded = false;
    for (int i = 0; i < plan->encoding[construct].count; i++)
        is_encoded |= !plan->rules[plan->encoding[construct].rules[i]].takes_any_function;
    const struct choices *choices = is_encoded || plan->normalizing[construct].count == 0
                                        ? &plan->encoding[construct]
                                        : &plan->normalizing[construct];
    double least = HUGE_VAL;
    for (int i = 0; i < choices->count; i++)
        if (!general || plan->rules[choices->rules[i]].info->guard[0] == '\0')
            least = mpri_min(least, plan->rules[choices->rules[i]].cost);
    return least;
}

/* A rule of the host gives way to a general rule of the library that costs no more. */
static void drop_dear_host_rules(struct engine *e) {
    for (int32_t i = 0; i < e->program->model->rule_count; i++) {
        struct planned_rule *planned =
            &e->internals->plan.rules[e->internals->plan.builtin_count + i];
        int32_t source = e->program->model->rules[i]->source;
        if (source < OP_BUILTIN_COUNT && !planned->preferred &&
            planned->cost >= cheapest(&e->internals->plan, source, true))
            planned->cost = HUGE_VAL;
    }
}

/* Bellman-Ford: a rule costs its own price, and that of the cheapest rule for each product. */
static void price_chains(struct plan *plan, const double *own_costs) {
    for (bool improved = true; improved;) {
        improved = false;
        for (int32_t i = 0; i < plan->count; i++) {
            struct planned_rule *planned = &plan->rules[i];
            double cost = own_costs[i];
            for (int k = 0; k < planned->product_count; k++)
                cost += cheapest(plan, planned->products[k], false);
            improved |= cost < planned->cost;
            planned->cost = cost;
        }
    }
}

/* A lowering with no guard would leave nothing to one with a guard, whatever that costs. */
static bool is_better(const struct planned_rule *a, const struct planned_rule *b) {
    bool has_guard = a->info->guard[0] != '\0';
    if (a->preferred != b->preferred)
        return a->preferred;
    if (a->rule && a->rule->stage == NORMALIZING && b->rule->stage == NORMALIZING &&
        has_guard != (b->info->guard[0] != '\0'))
        return has_guard;
    return a->cost < b->cost;
}

static void rank(const struct plan *plan, struct choices *choices) {
    int kept = 0;
    for (int i = 0; i < choices->count; i++) {
        uint8_t moved = choices->rules[i];
        const struct planned_rule *planned = &plan->rules[moved];
        if (isinf(planned->cost))
            continue;
        int at = kept++;
        for (; at > 0; at--) {
            if (!is_better(planned, &plan->rules[choices->rules[at - 1]]))
                break;
            choices->rules[at] = choices->rules[at - 1];
        }
        choices->rules[at] = moved;
    }
    choices->count = (uint8_t)kept;
}

void mpri_make_plan(struct engine *e) {
    struct plan **kept = e->request->kept_plan;
    if (kept && *kept) {
        e->internals->plan = **kept;
        return;
    }
    double own_costs[MAX_RULES];
    list_rules(e);
    list_host_rules(e);
    price_rules(e, own_costs);
    price_chains(&e->internals->plan, own_costs);
    drop_dear_host_rules(e);
    rank(&e->internals->plan, &e->internals->plan.host_choices);
    for (int32_t construct = 0; construct < CONSTRUCT_COUNT; construct++) {
        rank(&e->internals->plan, &e->internals->plan.normalizing[construct]);
        rank(&e->internals->plan, &e->internals->plan.encoding[construct]);
    }
    if (kept && !(*kept = mpri_alloc(&e->context->allocator, 1, sizeof **kept)))
        mpri_starve(e);
    if (kept)
        **kept = e->internals->plan;
}
