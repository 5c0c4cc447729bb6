/* The state that the parts of the .nl writer share. */
#ifndef MPRI_NL_WRITER_H
#define MPRI_NL_WRITER_H

#include "formats/output.h"

#include <mpreform/model.h>
#include <mpreform/node.h>

struct nl_term {
    double coefficient;
    int32_t variable; /* its handle in the model, and later its number in the file */
};

/* In the order of the file. */
enum nl_role { NL_NONLINEAR_ROW, NL_LINEAR_ROW, NL_LOGICAL, NL_OBJECTIVE, NL_ROLE_COUNT };

/* A row, a logical constraint or an objective. */
struct nl_item {
    enum nl_role role;
    mpr_item kind; /* with `source`: what it stands for; a variable for its domain or semi type */
    int32_t source;
    mpr_expr expression;
    double lower, upper;
    mpr_expr complement; /* the variable of a complementarity row, or MPR_NONE */
    size_t first_term, term_count;
};

/* What is known of each node of the model. */
struct nl_node {
    int32_t uses;
    int32_t number; /* in the file, of an ordinary or a defined variable; else MPR_NONE */
    int32_t visit;  /* the last item that reached it, plus 1 */
};

struct nl_writer {
    mpr_model *model;
    struct context *context;
    const char *const *names[MPR_ITEM_OBJECTIVE + 1]; /* by handle; NULL for those of the model */
    VEC(struct nl_item) items;                        /* sorted by role */
    int32_t role_counts[NL_ROLE_COUNT];
    VEC(struct nl_term) terms;
    struct nl_node *nodes;
    int32_t node_count;
    mpr_expr *variables; /* by their number in the file */
    int32_t variable_count;
    /* The ends of the blocks: nonlinear real and integer, then linear real and integer. */
    int32_t block_ends[4];
    int32_t defined_count;
};

/* Records that memory ran out unless `allocated`, and returns that. */
static inline bool mpri_nl_allocated(struct nl_writer *writer, bool allocated) {
    if (!allocated)
        mpri_out_of_memory(writer->context);
    return allocated;
}

/* Counts, for each node, the items and the used nodes that refer to it. False on an error. */
bool mpri_nl_count_uses(struct nl_writer *writer);
/* Replaces the expression of each item by one with only the operators that the format has. */
bool mpri_nl_lower(struct nl_writer *writer);
/* Lists the constraints and objectives of the model as items, each split into its linear terms and
 * an expression for the rest. */
void mpri_nl_list_items(struct nl_writer *writer);
/* Brings the items, the variables and the terms into the order of the file. */
bool mpri_nl_lay_out(struct nl_writer *writer);
/* Lays out and writes the items, unless an error is recorded, and frees what the writer holds. */
void mpri_nl_write_items(struct nl_writer *writer, const char *path);

/* Writes the V segments; and an expression, as a condition or as a number. */
void mpri_nl_put_definitions(struct nl_writer *writer, struct output *output);
void mpri_nl_put_expression(struct nl_writer *writer, struct output *output, mpr_expr root,
                            bool as_condition);

#endif
