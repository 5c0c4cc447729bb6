/* Products p[j] = x y[j] of binaries, where the y lie in a knapsack, the sum of w[j] y[j] <= c.
 * Multiplying it by x gives the RLT inequality
 *
 *     the sum of w[j] p[j] <= (c - the weight of x itself) x.
 *
 * For a complemented y[j], the product is x - p[j]. Only products that the model pushes against the
 * row are in it. */
#include "strengthen/pass.h"

/* A binary's products are tried in only its first few knapsacks. */
enum { KNAPSACKS_EACH = 3, MOST_LOOKED_AT = 16 };

/* The product of x and an item. */
struct link {
    const struct item *item;
    int32_t product;
};
typedef LIST(struct link) link_list;

static int by_item(const void *left, const void *right) {
    const struct link *a = left;
    const struct link *b = right;
    return a->item != b->item ? (a->item < b->item ? -1 : 1) : mpri_order(a->product, b->product);
}

static void list_links(struct pass *p, const struct products *products, int32_t x,
                       link_list *links) {
    const struct knapsacks *knapsacks = mpri_knapsacks(p->s);
    links->count = 0;
    for (int32_t k = products->graph.starts[x]; k < products->graph.starts[x + 1]; k++) {
        const struct arc *arc = &products->graph.arcs.items[k];
        struct product product = products->all.items[arc->edge];
        for (literal_id y = 2 * arc->to; y < 2 * arc->to + 2; y++) {
            int32_t left = product.halves & (y % 2 ? MPR_ABOVE : MPR_BELOW) ? KNAPSACKS_EACH : 0;
            for (int32_t i = 0; left > 0 && i < mpri_group_size(knapsacks->items_of, y); i++) {
                const struct item *item = mpri_occurrence(knapsacks, y, i);
                const struct knapsack *knapsack = &knapsacks->all.items[item->knapsack];
                if (i == MOST_LOOKED_AT)
                    break;
                bool is_own_row = knapsack->count <= 3 && knapsack->origin.rule != MPR_NONE;
                if (knapsack->count > 2 && !is_own_row && left-- > 0)
                    APPEND(p->e, *links, (struct link){item, product.column});
            }
        }
    }
    SORT(*links, by_item);
}

static double weight_in(const struct knapsacks *knapsacks, int32_t knapsack, literal_id literal) {
    for (int32_t i = 0; i < mpri_group_size(knapsacks->items_of, literal); i++)
        if (mpri_occurrence(knapsacks, literal, i)->knapsack == knapsack)
            return mpri_occurrence(knapsacks, literal, i)->weight;
    return 0;
}

static void multiply(struct pass *p, int32_t x, const struct link *links, int32_t count) {
    const struct knapsacks *knapsacks = mpri_knapsacks(p->s);
    const struct knapsack *knapsack = &knapsacks->all.items[links->item->knapsack];
    double own = weight_in(knapsacks, links->item->knapsack, 2 * x);
    double load = own;
    double factor = mpri_net(own, -knapsack->capacity);
    for (int32_t i = 0; i < count; i++) {
        const struct item *item = links[i].item;
        if (i > 0 && item == links[i - 1].item)
            continue;
        load += item->weight;
        factor = item->literal % 2 ? mpri_net(factor, item->weight) : factor;
        mpri_column_term(p->e, item->literal % 2 ? -item->weight : item->weight, links[i].product);
    }
    mpri_column_term(p->e, fabs(factor) < CHAIN_ROUNDING * knapsack->total ? 0 : factor, x);
    if (mpri_overflows(knapsack, load))
        mpri_add_inequality(p, knapsack->origin, -HUGE_VAL, 0);
    mpri_discard_draft(p->e);
}

void mpri_multiply_knapsacks(struct pass *p) {
    const struct products *products = mpri_products(p->s, MPR_OP_AND);
    link_list links = {0};
    for (int32_t x = 0; products->all.count > 0 && x < p->s->column_count; x++) {
        list_links(p, products, x, &links);
        for (int32_t first = 0, end = 0; first < links.count; first = end) {
            while (end < links.count &&
                   links.items[end].item->knapsack == links.items[first].item->knapsack)
                end++;
            multiply(p, x, links.items + first, end - first);
        }
    }
}
