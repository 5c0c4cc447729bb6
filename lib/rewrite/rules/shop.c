#include "rewrite/rules/shop.h"

#include <stdlib.h>

enum { MOST_PASSES = 64 };

static int compare_orders(const void *left, const void *right) {
    const struct order *a = left;
    const struct order *b = right;
    return a->from != b->from ? (a->from < b->from ? -1 : 1) : (a->to > b->to) - (a->to < b->to);
}

void mpri_sort_orders(struct shop *shop) {
    qsort(shop->orders, shop->count, sizeof *shop->orders, compare_orders);
}

bool mpri_as_order(const struct engine *e, struct proposition proposition, struct order *order) {
    mpr_expr node;
    struct interval range;
    if (proposition.node == MPR_NONE || !mpri_as_range_with(e, proposition, 0, &node, &range))
        return false;
    struct parts form = mpri_look(e, node);
    if (form.op != MPR_OP_SUM || form.count != 2 || form.data[0] != 1 || form.data[1] != -1 ||
        form.data[2] != 0 || !mpri_is(e, form.operands[0], MPR_OP_VAR) ||
        !mpri_is(e, form.operands[1], MPR_OP_VAR))
        return false;
    bool rises = range.lo > 0;
    *order = (struct order){.from = mpri_var_index(e->dag, form.operands[rises]),
                            .to = mpri_var_index(e->dag, form.operands[!rises]),
                            .gap = rises ? range.lo : -range.hi,
                            .proposition = proposition};
    return order->gap > 0;
}

struct order *mpri_order_of(const struct shop *shop, int32_t from, int32_t to) {
    struct order key = {.from = from, .to = to};
    return bsearch(&key, shop->orders, shop->count, sizeof key, compare_orders);
}

static bool lengthen(double *leads, int32_t before, int32_t after, double gap) {
    if (!(leads[after] + gap > leads[before]))
        return false;
    leads[before] = leads[after] + gap;
    return true;
}

/* Longest paths through the rows on a difference of two columns. Stopping early only shortens them.
 */
void mpri_find_leads(struct engine *e, struct shop *shop) {
    const struct program_objective *objective = &e->program->objective;
    const struct rows *rows = &e->program->rows;
    double heaviest = 0;
    for (size_t i = 0; i < objective->columns.count; i++) {
        double push = objective->values.items[i] * (objective->sense == MPR_MINIMIZE ? 1 : -1);
        shop->end = push > heaviest ? objective->columns.items[i] : shop->end;
        heaviest = mpri_max(heaviest, push);
    }
    shop->leads = SCRATCH(e, double, e->dag->vars.count);
    for (int32_t column = 0; column < e->dag->vars.count; column++)
        shop->leads[column] = column == shop->end ? 0 : -HUGE_VAL;
    bool grew = true;
    for (int pass = 0; grew && pass < MOST_PASSES; pass++) {
        grew = false;
        for (int32_t row = mpri_row_count(rows); row-- > 0;) {
            int64_t at = rows->starts.items[row];
            if (rows->starts.items[row + 1] != at + 2 ||
                rows->values.items[at] != -rows->values.items[at + 1])
                continue;
            bool flipped = rows->values.items[at] < 0;
            int32_t plus = rows->columns.items[at + flipped];
            int32_t minus = rows->columns.items[at + !flipped];
            double scale = fabs(rows->values.items[at]);
            grew |= lengthen(shop->leads, minus, plus, rows->lower.items[row] / scale);
            grew |= lengthen(shop->leads, plus, minus, -rows->upper.items[row] / scale);
        }
    }
}

void mpri_measure_tasks(const struct shop *shop, int32_t count, const int32_t *tasks,
                        double *offsets, double *lengths) {
    double excess = 0;
    for (int32_t j = 0; j < count; j++) {
        offsets[j] = lengths[j] = HUGE_VAL;
        for (int32_t i = 0; i < count; i++) {
            if (i == j)
                continue;
            lengths[j] = mpri_min(lengths[j], mpri_order_of(shop, tasks[j], tasks[i])->gap);
            offsets[j] = mpri_min(offsets[j], mpri_order_of(shop, tasks[i], tasks[j])->gap);
        }
        excess += offsets[j] - lengths[j];
    }
    for (int32_t j = 0; j < count; j++) {
        lengths[j] = excess > 0 ? offsets[j] : lengths[j];
        offsets[j] = excess > 0 ? offsets[j] : 0;
    }
}

/* Grows a clique from one order, among the later ones from the same task. */
static int32_t gather_machine(const struct shop *shop, size_t first, int32_t *tasks) {
    int32_t count = 1;
    tasks[0] = shop->orders[first].from;
    for (size_t at = first; at < shop->count && shop->orders[at].from == tasks[0]; at++) {
        int32_t linked = 0;
        while (linked < count && mpri_order_of(shop, tasks[linked], shop->orders[at].to))
            linked++;
        if (linked == count)
            tasks[count++] = shop->orders[at].to;
    }
    for (int32_t j = 0; j < count; j++)
        for (int32_t i = 0; i < count; i++)
            if (i != j)
                mpri_order_of(shop, tasks[j], tasks[i])->is_covered = true;
    return count;
}

int32_t mpri_next_machine(struct engine *e, struct shop *shop, int32_t *tasks) {
    while (shop->visited < shop->count) {
        const struct order *order = &shop->orders[shop->visited++];
        if (mpri_order_of(shop, order->from, order->to)->is_covered)
            continue;
        int32_t count = gather_machine(shop, shop->visited - 1, tasks);
        mpri_blame(e, order->origin);
        if (count >= 3)
            return count;
    }
    return 0;
}
