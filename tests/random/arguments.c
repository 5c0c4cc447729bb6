#include "arguments.h"

#include "generate.h"
#include "print.h"
#include "settings.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_usage(const char *program) {
    printf("usage: %s [switches]\n"
           "  --count N      how many models (2000)\n"
           "  --seed N       the seed of the first; the others follow it (1)\n"
           "  --kind NAME    one kind of model, and not a mix\n"
           "  --defaults     draw no settings\n"
           "  --keep         keep the solver, and judge the second of two solves\n"
           "  --lazy         give each constraint the suffix lazy\n"
           "  --restate      solve each in other units, with the default settings\n"
           "  --set K=V      then set that option; may be repeated\n"
           "  --show         print each model before it is used, to find a crash or a hang\n"
           "  --log          print the log of each solve\n"
           "  --solver NAME  glpk or a back end, where models are solved (glpk)\n"
           "  --failures N   how many failures to shrink and print; the rest get a line (3)\n"
           "kinds:",
           program);
    for (int kind = 0; kind_name(kind); kind++)
        printf(" %s", kind_name(kind));
    printf("\n");
}

static bool parse_number(const char *text, uint64_t *number) {
    char *end = NULL;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)text[0]) && *end == '\0';
}

static bool parse_kind(const char *text, int *kind) {
    for (*kind = 0; kind_name(*kind); ++*kind)
        if (strcmp(text, kind_name(*kind)) == 0)
            return true;
    return false;
}

static bool parse_value(const char *name, const char *value, struct arguments *arguments) {
    if (strcmp(name, "--count") == 0)
        return parse_number(value, &arguments->count) && arguments->count > 0;
    if (strcmp(name, "--seed") == 0)
        return parse_number(value, &arguments->first_seed);
    if (strcmp(name, "--failures") == 0)
        return parse_number(value, &arguments->most_failures);
    if (strcmp(name, "--kind") == 0)
        return parse_kind(value, &arguments->kind);
    if (strcmp(name, "--set") == 0) {
        if (arguments->setting_count == LENGTH(arguments->settings) || !strchr(value, '='))
            return false;
        arguments->settings[arguments->setting_count++] = value;
        return true;
    }
    arguments->solver = value;
    return strcmp(name, "--solver") == 0;
}

bool parse_arguments(int count, char **words, struct arguments *arguments) {
    *arguments = (struct arguments){
        .count = 2000, .first_seed = 1, .kind = NONE, .solver = "glpk", .most_failures = 3};
    for (int i = 1; i < count; i++) {
        if (strcmp(words[i], "--show") == 0) {
            arguments->shows_models = true;
        } else if (strcmp(words[i], "--log") == 0) {
            arguments->shows_logs = true;
        } else if (strcmp(words[i], "--defaults") == 0) {
            arguments->keeps_defaults = true;
        } else if (strcmp(words[i], "--keep") == 0) {
            arguments->keeps_solver = true;
        } else if (strcmp(words[i], "--lazy") == 0) {
            arguments->is_lazy = true;
        } else if (strcmp(words[i], "--restate") == 0) {
            arguments->restates = arguments->keeps_defaults = true;
        } else if (i + 1 < count && parse_value(words[i], words[i + 1], arguments)) {
            i++;
        } else {
            print_usage(words[0]);
            return false;
        }
    }
    return true;
}

int draw_case(const struct arguments *arguments, uint64_t seed, struct problem *problem,
              struct census truth[MAX_ROUNDS]) {
    int kind = arguments->kind == NONE ? kind_of_seed(seed) : arguments->kind;
    generate(kind, seed, problem, truth);
    if (!arguments->keeps_defaults)
        draw_settings(problem, seed);
    for (int i = 0; i < arguments->setting_count; i++)
        add_written_setting(problem, arguments->settings[i]);
    if (arguments->shows_models) {
        printf("\n# --seed %" PRIu64 " --kind %s\n", seed, kind_name(kind));
        print_problem(problem);
        (void)fflush(stdout);
    }
    return kind;
}
