/* The test's own picture of a model. It shares no expression code with the library, so that the
 * two cannot be wrong in the same way. A problem holds no pointers, and is copied by assignment. */
#ifndef RANDOM_PROBLEM_H
#define RANDOM_PROBLEM_H

#include "operators.h"

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

enum {
    NONE = -1,
    MAX_VARIABLES = 12,
    MAX_OPERANDS = 16,
    MAX_NODES = 192,
    MAX_ENTRIES = 320,
    MAX_CONSTRAINTS = 32,
    MAX_SETTINGS = 48,
    MAX_ROUNDS = 2
};

/* What a value may be, from the tamest up. An expression has an exact MILP form, and an optimum
 * that enumeration can vouch for, as long as no operand is wilder than its place allows. */
enum grade {
    GRADE_INTEGER,
    GRADE_DISCRETE, /* decided by integers, as a quotient or a function of them is */
    GRADE_PINNED,   /* a real to the library, which constraints hold to the grid */
    GRADE_WIDE,     /* an integer with no useful bound: it is used piecewise-linearly only */
    GRADE_DENSE     /* truly continuous: likewise, and only in conditions that keep sets closed */
};

struct range {
    double lower, upper;
};

/* An interval of a set, a point (x, y), or a breakpoint and the slope after it. */
struct entry {
    double first, second;
    bool integers_only;
};

struct node {
    enum op op;
    enum grade grade;
    bool is_protected; /* it has a duty, so it is neither shared nor shrunk, and may be huge */
    int variable;      /* of OP_VAR */
    int count;
    int operands[MAX_OPERANDS];   /* each is an earlier node */
    double weights[MAX_OPERANDS]; /* of a sum or a weighted set; the first slope of OP_SLOPES */
    double constant;              /* also the first index of OP_ELEMENT, the zero of OP_SLOPES */
    struct range range;           /* of OP_BETWEEN and OP_COMPLEMENTS_RANGE */
    int first_entry, entry_count;
    int length; /* of the arrays of a global constraint */
};

/* The values that enumeration tries: first, first + step, and so on. */
struct grid {
    double first, step;
    int size;
};

struct variable {
    mpr_var_type type;
    enum grade grade;
    struct range bounds[MAX_ROUNDS];
    struct grid grid;
    int leader;   /* NONE, or an earlier variable whose place on the grid an equation makes it share
                   */
    bool is_open; /* no bound follows from propagation: a solver has to find one */
};

enum constraint_form {
    FORM_LOGICAL,
    FORM_RANGE,
    FORM_DOMAIN,    /* OP_MEMBER of a variable, given as its domain */
    FORM_SUFFIX_SET /* OP_SOS1 or OP_WEIGHTED_SOS2 of variables, given by .sosno and .ref */
};

struct constraint {
    enum constraint_form form;
    int body;
    struct range bounds[MAX_ROUNDS]; /* of FORM_RANGE */
    unsigned confined;               /* a bit for each variable that it keeps on its grid */
};

/* Settings of one name are joined by commas. */
struct setting {
    char name[48], value[48];
};

struct problem {
    int rounds; /* it is solved once with the bounds of each round */
    int variable_count, node_count, entry_count, constraint_count, setting_count;
    int objective; /* a node, or NONE */
    mpr_sense sense;
    struct variable variables[MAX_VARIABLES];
    struct node nodes[MAX_NODES];
    struct entry entries[MAX_ENTRIES];
    struct constraint constraints[MAX_CONSTRAINTS];
    struct setting settings[MAX_SETTINGS];
};

double grid_value(struct grid grid, int place);
struct range grid_range(struct grid grid);
bool is_same_range(struct range a, struct range b);
bool is_integer_type(mpr_var_type type);
bool is_semi_type(mpr_var_type type);
bool has_open_variable(const struct problem *problem);

/* How many constraints, objectives and live nodes refer to each node. */
void count_uses(const struct problem *problem, int uses[MAX_NODES]);
/* Removes the nodes and variables that nothing refers to, and renumbers the rest. */
void drop_unused(struct problem *problem);

#endif
