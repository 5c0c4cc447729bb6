/* Writing expressions in prefix order, with an explicit stack. Numbers and conditions are kept
 * apart and converted in writing, since some readers insist on that. */
#include "formats/nl/opcodes.h"
#include "formats/nl/writer.h"

/* What is still to be written: `text`, or else `coefficient` times the node. */
struct task {
    const char *text;
    double coefficient;
    mpr_expr node; /* MPR_NONE for the coefficient alone */
    bool as_condition;
    bool defines; /* write the node itself, though it is a defined variable */
};

struct printer {
    struct nl_writer *writer;
    struct output *output;
    VEC(struct task) tasks;
};

static void push(struct printer *printer, struct task task) {
    mpri_nl_allocated(printer->writer,
                      VEC_PUSH(&printer->writer->context->allocator, printer->tasks, task));
}

static void push_node(struct printer *printer, mpr_expr node, double coefficient,
                      bool as_condition) {
    push(printer,
         (struct task){.coefficient = coefficient, .node = node, .as_condition = as_condition});
}

static int32_t find_code(int32_t op, uint8_t arity) {
    for (int32_t code = 0; code < NL_CODE_COUNT; code++)
        if (mpri_nl_opcodes[code].op == op && mpri_nl_opcodes[code].arity == arity)
            return code;
    return MPR_NONE;
}

/* Readers want three operands or more in the list form of a sum, an `and` and an `or`. */
static void put_associative(struct output *output, int32_t count, int32_t binary, int32_t list) {
    if (count >= 3 && list != MPR_NONE) {
        mpri_put(output, "o%d\n%d\n", list, count);
        return;
    }
    for (int32_t i = 1; i < count; i++)
        mpri_put(output, "o%d\n", binary);
}

static void put_sum(struct printer *printer, int32_t count, const mpr_expr *terms,
                    const double *data) {
    bool has_constant = data[count] != 0 || count == 0;
    put_associative(printer->output, count + has_constant, NL_PLUS, NL_SUM);
    if (has_constant)
        push_node(printer, MPR_NONE, data[count], false);
    for (int32_t i = count; i-- > 0;)
        push_node(printer, terms[i], data[i], false);
}

static void put_pieces(struct output *output, int32_t data_count, const double *data) {
    mpri_put(output, "o%d\n%d\nn%g\n", NL_PIECEWISE, data_count / 3 + 1, data[0]);
    for (int32_t i = 1; i < data_count; i += 3)
        mpri_put(output, "n%g\nn%g\n", data[i], data[i + 2]);
}

static bool takes_condition(int32_t op, int32_t position) {
    return op == MPR_OP_NOT || op == MPR_OP_AND || op == MPR_OP_OR || op == MPR_OP_IFF ||
           op == MPR_OP_IMPLIES_ELSE || op == MPR_OP_COUNT || (op == MPR_OP_IF && position == 0);
}

static void put_operator(struct printer *printer, mpr_expr node) {
    const mpr_model *model = printer->writer->model;
    struct output *output = printer->output;
    int32_t op = mpr_node_op(model, node);
    int32_t count = mpr_node_operand_count(model, node);
    const mpr_expr *operands = mpr_node_operands(model, node);
    if (op == MPR_OP_CONST || op == MPR_OP_SUM) {
        put_sum(printer, count, operands, mpr_node_data(model, node));
        return;
    }
    if (count == 0)
        mpri_put(output, op == MPR_OP_OR || op == MPR_OP_COUNT ? "n0\n" : "n1\n");
    else if (op == MPR_OP_PIECEWISE)
        put_pieces(output, mpr_node_data_count(model, node), mpr_node_data(model, node));
    else if (op == MPR_OP_PRODUCT)
        put_associative(output, count, NL_TIMES, MPR_NONE);
    else if (op == MPR_OP_AND || op == MPR_OP_OR)
        put_associative(output, count, find_code(op, 2), find_code(op, NL_LIST));
    else if (find_code(op, NL_LIST) != MPR_NONE)
        mpri_put(output, "o%d\n%d\n", find_code(op, NL_LIST), count);
    else
        mpri_put(output, "o%d\n", find_code(op, (uint8_t)count));
    for (int32_t i = count; i-- > 0;)
        push_node(printer, operands[i], 1, takes_condition(op, i));
}

static void put_node(struct printer *printer, struct task task) {
    const mpr_model *model = printer->writer->model;
    int32_t number = task.defines ? MPR_NONE : printer->writer->nodes[task.node].number;
    bool is_condition = number == MPR_NONE && mpr_node_is_condition(model, task.node);
    if (task.coefficient != 1)
        mpri_put(printer->output, "o%d\nn%g\n", NL_TIMES, task.coefficient);
    if (is_condition != task.as_condition) { /* if c then 1 else 0, or x != 0 */
        mpri_put(printer->output, "o%d\n",
                 is_condition ? find_code(MPR_OP_IF, 3) : find_code(MPR_OP_NE, 2));
        push(printer, (struct task){.text = is_condition ? "n1\nn0\n" : "n0\n"});
    }
    if (number == MPR_NONE)
        put_operator(printer, task.node);
    else
        mpri_put(printer->output, "v%d\n", number);
}

static void put_task(struct nl_writer *writer, struct output *output, struct task first) {
    struct printer printer = {.writer = writer, .output = output};
    for (put_node(&printer, first); printer.tasks.count != 0;) {
        struct task task = printer.tasks.items[--printer.tasks.count];
        if (task.text)
            mpri_put(output, "%s", task.text);
        else if (task.node == MPR_NONE)
            mpri_put(output, "n%g\n", task.coefficient);
        else
            put_node(&printer, task);
    }
    VEC_FREE(&writer->context->allocator, printer.tasks);
}

void mpri_nl_put_expression(struct nl_writer *writer, struct output *output, mpr_expr root,
                            bool as_condition) {
    if (!as_condition && mpr_node_op(writer->model, root) == MPR_OP_CONST) /* of a linear row */
        mpri_put(output, "n%g\n", *mpr_node_data(writer->model, root));
    else
        put_task(writer, output,
                 (struct task){.coefficient = 1, .node = root, .as_condition = as_condition});
}

void mpri_nl_put_definitions(struct nl_writer *writer, struct output *output) {
    for (mpr_expr node = 0; node < writer->node_count; node++) {
        if (writer->nodes[node].number >= writer->variable_count) {
            mpri_put(output, "V%d 0 0\n", writer->nodes[node].number);
            put_task(writer, output,
                     (struct task){.coefficient = 1, .node = node, .defines = true});
        }
    }
}
