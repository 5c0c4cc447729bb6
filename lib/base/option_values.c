/* Finding an option by its name, and keeping a model's value for it. */
#include "base/names.h"
#include "base/number.h"
#include "base/option_rows.h"

#include <stdio.h>

const struct option_row *mpri_option_row(int32_t option) {
    const struct option_table *const tables[] = {&mpri_library_options, &mpri_output_options,
                                                 &mpri_tuning_options, &mpri_inert_options};
    for (size_t i = 0; option >= 0 && i < COUNT_OF(tables); option -= tables[i++]->count)
        if (option < tables[i]->count)
            return &tables[i]->rows[option];
    return NULL;
}

const mpr_option_info *mpr_option_at(int32_t index) {
    const struct option_row *row = mpri_option_row(index);
    return row ? &row->info : NULL;
}

void mpri_options_init(struct options *options) {
    *options = (struct options){0};
    for (int32_t i = 0; i < MOST_OPTIONS; i++)
        options->number[i] = i < OPTION_COUNT + mpri_output_options.count
                                 ? mpri_text_as_number(mpr_option_at(i)->default_text)
                                 : (double)NAN;
}

bool mpri_options_copy(const mpr_allocator *allocator, struct options *to,
                       const struct options *from) {
    size_t count = from->parameter_names.count;
    memcpy(to->number, from->number, sizeof to->number);
    memcpy(to->was_noted, from->was_noted, sizeof to->was_noted);
    bool fits = VEC_RESERVE(allocator, to->parameter_names, count) &&
                VEC_RESERVE(allocator, to->parameter_values, count);
    for (size_t i = 0; fits && i < MOST_OPTIONS; i++)
        fits = !from->text[i] ||
               (to->text[i] = mpri_copy_text(allocator, from->text[i], strlen(from->text[i])));
    for (size_t i = 0; fits && i < count; i++) {
        const char *name = from->parameter_names.items[i], *value = from->parameter_values.items[i];
        to->parameter_names.items[i] = mpri_copy_text(allocator, name, strlen(name));
        to->parameter_values.items[i] = mpri_copy_text(allocator, value, strlen(value));
        to->parameter_names.count = to->parameter_values.count = i + 1;
        fits = to->parameter_names.items[i] && to->parameter_values.items[i];
    }
    return fits;
}

void mpri_options_free(const mpr_allocator *allocator, struct options *options) {
    for (size_t i = 0; i < MOST_OPTIONS; i++)
        mpri_free(allocator, options->text[i]);
    for (size_t i = 0; i < options->parameter_names.count; i++) {
        mpri_free(allocator, options->parameter_names.items[i]);
        mpri_free(allocator, options->parameter_values.items[i]);
    }
    VEC_FREE(allocator, options->parameter_names);
    VEC_FREE(allocator, options->parameter_values);
}

bool mpri_next_list_word(const char **list, struct list_word *word) {
    const char *start = *list + strspn(*list, " ");
    size_t length = strcspn(start, " ;"), key_length = strcspn(start, "= ;");
    size_t skipped = key_length < length ? key_length + 1 : 0;
    *word = (struct list_word){start, start + skipped, key_length, length - skipped};
    *list = start + length;
    return length != 0;
}

bool mpri_has_key(struct list_word word, const char *text, size_t length) {
    return word.key_length == length && mpri_same_ignoring_case(word.key, text, length);
}

double mpri_list_word_number(struct list_word word) {
    const char *end = word.value + word.value_length;
    double number;
    return mpri_parse_number(word.value, end, &number) == end ? number : (double)NAN;
}

/* The word of the list with that key; its `key` is NULL if there is none. */
static struct list_word find_word(const char *list, const char *key) {
    size_t length = strlen(key);
    for (struct list_word word; list && mpri_next_list_word(&list, &word);)
        if (mpri_has_key(word, key, length))
            return word;
    return (struct list_word){0};
}

int32_t mpri_option_find(const char *name) {
    const mpr_option_info *info;
    for (int32_t i = 0; (info = mpr_option_at(i)); i++)
        if (find_word(info->name, name).key || find_word(info->aliases, name).key)
            return i;
    return MPR_NONE;
}

int32_t mpr_option_find(const char *name) { return name ? mpri_option_find(name) : MPR_NONE; }

static mpr_code refuse_name(struct context *context, const char *name) {
    struct list_word nearest = {0};
    size_t least = SIZE_MAX;
    const mpr_option_info *info;
    for (int32_t i = 0; (info = mpr_option_at(i)); i++) {
        const char *lists[] = {info->name, info->aliases};
        for (size_t list = 0; list < COUNT_OF(lists); list++) {
            for (struct list_word word; mpri_next_list_word(&lists[list], &word);) {
                size_t distance = mpri_edit_distance(name, strlen(name), word.key, word.key_length);
                if (distance < least) {
                    least = distance;
                    nearest = word;
                }
            }
        }
    }
    return mpri_fail(context, MPR_ERROR_OPTION, "unknown option '%s'; the nearest is '%.*s'", name,
                     (int)nearest.key_length, nearest.key);
}

void mpri_note_option(const struct context *context, struct options *options, int32_t option,
                      const char *text) {
    if (!options->was_noted[option])
        mpri_log(context, MPR_LOG_WARNING, "option %s %s", mpr_option_at(option)->name, text);
    options->was_noted[option] = true;
}

static mpr_code set_parameter(struct context *context, struct options *options, const char *name,
                              const char *value) {
    const mpr_allocator *allocator = &context->allocator;
    char *name_copy = value ? mpri_copy_text(allocator, name, strlen(name)) : NULL;
    char *value_copy = value ? mpri_copy_text(allocator, value, strlen(value)) : NULL;
    if (value && !(name_copy && value_copy && VEC_RESERVE(allocator, options->parameter_names, 1) &&
                   VEC_RESERVE(allocator, options->parameter_values, 1))) {
        mpri_free(allocator, name_copy);
        mpri_free(allocator, value_copy);
        return mpri_out_of_memory(context);
    }
    char **names = options->parameter_names.items;
    char **values = options->parameter_values.items;
    size_t kept = 0;
    for (size_t i = 0; i < options->parameter_names.count; i++) {
        if (strcmp(names[i], name) == 0) {
            mpri_free(allocator, names[i]);
            mpri_free(allocator, values[i]);
        } else {
            names[kept] = names[i];
            values[kept++] = values[i];
        }
    }
    if (value) {
        names[kept] = name_copy;
        values[kept++] = value_copy;
    }
    options->parameter_names.count = options->parameter_values.count = kept;
    return MPR_OK;
}

static mpr_code set_text(struct context *context, char **text, const char *value) {
    char *copy = value ? mpri_copy_text(&context->allocator, value, strlen(value)) : NULL;
    if (value && !copy)
        return mpri_out_of_memory(context);
    mpri_free(&context->allocator, *text);
    *text = copy;
    return MPR_OK;
}

/* The number that the row keeps for the value, or NaN if it does not take it. */
static double parse_value(const struct option_row *row, const char *value) {
    double number = mpri_text_as_number(value);
    struct list_word synonym =
        find_word(row->synonyms, isnan(number) ? value : mpri_number(number + 0.0).text);
    if (synonym.key)
        return mpri_list_word_number(synonym);
    bool fits = number >= row->least && number <= row->most &&
                (row->kind == REAL || number == floor(number));
    return fits ? number : (double)NAN;
}

static mpr_code refuse_value(struct context *context, const struct option_row *row,
                             const char *value) {
    if (row->kind != WORD)
        return mpri_fail(context, MPR_ERROR_OPTION, "option %s takes %s from %s to %s, not '%s'",
                         row->info.name, row->kind == REAL ? "a number" : "an integer",
                         mpri_number(row->least).text, mpri_number(row->most).text, value);
    char words[MESSAGE_SIZE / 2] = "";
    const char *list = row->synonyms;
    for (struct list_word word; mpri_next_list_word(&list, &word);)
        (void)snprintf(words + strlen(words), sizeof words - strlen(words), "%.*s, ",
                       (int)word.key_length, word.key);
    return mpri_fail(context, MPR_ERROR_OPTION, "option %s takes one of %snot '%s'", row->info.name,
                     words, value);
}

/* Single values that are not, or not wholly, carried out as ampl/mp would. */
static const struct caveat {
    const char *name;
    double value;
    const char *text;
} caveats[] = {
    {"cvt:mip:eps", 0,
     "is 1e-6 in place of 0, since with no margin a point at the boundary would count for both "
     "sides of a comparison"},
    {"alg:basis", 1, "has no effect with the value 1: no solve starts from a given basis"},
    {"alg:basis", 3, "only returns a basis: no solve starts from a given one"},
};

/* Notes a value that will not have its full effect. */
static void note_value(struct context *context, struct options *options, int32_t option,
                       const char *value) {
    const mpr_option_info *info = mpr_option_at(option);
    double number = mpri_text_as_number(value);
    if (info->effect == MPR_OPTION_IGNORED) {
        char text[MESSAGE_SIZE / 2];
        (void)snprintf(text, sizeof text, "has no effect: %s", info->meaning);
        mpri_note_option(context, options, option, text);
    }
    for (const struct caveat *caveat = caveats; caveat < caveats + COUNT_OF(caveats); caveat++)
        if (caveat->value == number && strcmp(caveat->name, info->name) == 0)
            mpri_note_option(context, options, option, caveat->text);
}

/* "solver" chooses the solver here, and in ampl/mp's HiGHS driver the method. The value tells which
 * is meant. */
static int32_t option_meant(const char *name, const char *value) {
    if (value && find_word("solver", name).key) {
        int32_t method = mpri_option_find("alg:method");
        if (find_word(mpri_option_row(method)->synonyms, value).key)
            return method;
    }
    return mpri_option_find(name);
}

mpr_code mpri_option_set(struct context *context, struct options *options, const char *name,
                         const char *value) {
    static const char prefix[] = "solver:";
    enum { PREFIX = sizeof prefix - 1 };
    if (strlen(name) > PREFIX && mpri_same_ignoring_case(name, prefix, PREFIX))
        return set_parameter(context, options, name + PREFIX, value);

    int32_t option = option_meant(name, value);
    const struct option_row *row = mpri_option_row(option);
    if (!row)
        return refuse_name(context, name);
    if (row->kind == TEXT)
        return set_text(context, &options->text[option], value);

    double number = value ? parse_value(row, value) : mpri_text_as_number(row->info.default_text);
    if (value && isnan(number))
        return refuse_value(context, row, value);
    if (value)
        note_value(context, options, option, value);
    options->number[option] = number;
    context->verbose = options->number[OPTION_OUTLEV] != 0;
    return MPR_OK;
}
