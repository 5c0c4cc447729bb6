/* Decision diagrams: a sequence is allowed if it spells a path from the first layer to the last. */
#ifndef MPRI_RULES_DIAGRAM_H
#define MPRI_RULES_DIAGRAM_H

#include "rewrite/rules/globals/globals.h"

/* From a node of its layer to one of the next. In the last layer `to` means nothing. */
struct edge {
    int32_t from, to;
    double value;
};

/* The edges are in the order of their nodes, and those of one node by rising value. */
struct layer {
    int32_t node_count, edge_count;
    struct edge *edges;
};

/* It has at least one layer, and one node has all the edges of the first. */
struct diagram {
    int32_t length;
    struct layer *layers;
};

/* Removes the dead ends, and merges the nodes from which the same sequences go on. */
void mpri_reduce_diagram(struct engine *e, struct diagram *diagram);
double mpri_edge_count(const struct diagram *diagram);
/* g => the items spell a path of a reduced diagram */
void mpri_write_diagram(struct engine *e, const struct site *site, const struct value *items,
                        const struct diagram *diagram);

/* A column that is 1 only where an item has that value. */
struct support {
    double value;
    int32_t column;
};

/* The item has the value of its supports, which add up to g. Reorders them. */
void mpri_link_item(struct engine *e, const struct site *site, struct value item, int32_t count,
                    struct support *supports);

#endif
