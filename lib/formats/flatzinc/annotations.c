/* The annotations of an item. */
#include "formats/flatzinc/syntax.h"

/* After "warm_start(": variables, and the values to try first. */
static void parse_warm_start(struct fzn_reader *reader) {
    struct fzn_argument variables = mpri_fzn_parse_argument(reader);
    mpri_fzn_expect(reader, ',');
    struct fzn_argument values = mpri_fzn_parse_argument(reader);
    for (int32_t i = 0; i < variables.count && i < values.count; i++)
        FZN_PUSH(reader, reader->starts, (struct fzn_start){variables.atoms[i], values.atoms[i]});
}

static bool accept_call(struct fzn_reader *reader, const char *name) {
    return mpri_fzn_accept_word(reader, name) && mpri_fzn_accept(reader, '(');
}

/* Passes what is in brackets, of which `depth` are open. A warm start may lie at any depth. */
static void skip_nested(struct fzn_reader *reader, int64_t depth) {
    while (depth > 0) {
        if (accept_call(reader, "warm_start")) {
            parse_warm_start(reader);
            depth++;
        }
        if (reader->token == FZN_TOKEN_END || reader->token == ';')
            mpri_fzn_expected(reader, "the end of the annotation");
        depth += reader->token == '(' || reader->token == '[';
        depth -= reader->token == ')' || reader->token == ']';
        mpri_fzn_advance(reader);
    }
}

/* Reads what it can use of one annotation, and returns whether that leaves a bracket open. */
static bool parse_start(struct fzn_reader *reader, struct fzn_annotations *found) {
    if (mpri_fzn_accept_word(reader, "output_var")) {
        found->is_output = true;
        return false;
    }
    if (mpri_fzn_accept_word(reader, "var_is_introduced")) {
        found->is_introduced = true;
        return false;
    }
    if (accept_call(reader, "output_array")) {
        found->is_output = true;
        found->index_sets = mpri_fzn_parse_argument(reader);
    } else if (accept_call(reader, "defines_var")) {
        /* It may name a variable that flattening has removed. */
        if (mpri_fzn_current_symbol(reader)) {
            struct fzn_argument named = mpri_fzn_parse_argument(reader);
            found->defined = named.is_array ? MPR_NONE : named.atoms[0].variable;
        }
    } else if (accept_call(reader, "mzn_constraint_name")) {
        found->name = mpri_fzn_take_text(reader, FZN_TOKEN_STRING, &reader->lasting);
    } else if (accept_call(reader, "warm_start")) {
        parse_warm_start(reader);
    } else {
        if (!mpri_fzn_accept(reader, FZN_TOKEN_WORD) && !mpri_fzn_accept(reader, FZN_TOKEN_STRING))
            mpri_fzn_expected(reader, "an annotation");
        return mpri_fzn_accept(reader, '(');
    }
    return true;
}

struct fzn_annotations mpri_fzn_parse_annotations(struct fzn_reader *reader) {
    struct fzn_annotations found = {.defined = MPR_NONE};
    while (mpri_fzn_accept(reader, FZN_TOKEN_COLONS))
        skip_nested(reader, parse_start(reader, &found));
    return found;
}
