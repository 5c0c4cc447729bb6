/* Cbc reads its parameters as a command line. It would print a complaint about a bad one and go on,
 * or take it for a command that writes a file. So only those that are listed here reach it. */
#include "solvers/cbc/cbc.h"

#include <stdio.h>
#include <string.h>

#define COUNT 0, INT32_MAX, true, NULL
#define TOLERANCE 1e-20, 0.5, false, NULL
#define WORDS(words) 0, 0, false, " " words " "

static const struct parameter {
    const char *name;
    double least, most;
    bool is_whole;
    const char *words; /* each between blanks; NULL for a number */
} parameters[] = {
    {"maxNodes", COUNT},
    {"maxSolutions", 1, INT32_MAX, true, NULL},
    {"randomCbcSeed", COUNT},
    {"strongBranching", 0, 999999, true, NULL},
    {"trustPseudoCosts", 0, 2e9, true, NULL},
    {"passCuts", -9999999, 9999999, true, NULL},
    {"primalTolerance", TOLERANCE},
    {"dualTolerance", TOLERANCE},
    {"integerTolerance", TOLERANCE},
    {"scaling", WORDS("off equilibrium geometric automatic")},
    {"presolve", WORDS("off on more")},
    {"cutsOnOff", WORDS("off on root ifmove forceOn")},
    {"gomoryCuts", WORDS("off on root ifmove forceOn")},
    {"probingCuts", WORDS("off on root ifmove forceOn")},
    {"heuristicsOnOff", WORDS("off on")},
    {"nodeStrategy", WORDS("hybrid fewest depth upfewest downfewest updepth downdepth")},
};

static bool takes(const struct parameter *parameter, const char *text) {
    size_t length = strlen(text);
    if (parameter->words) {
        for (const char *word = parameter->words + 1; *word; word += strcspn(word, " ") + 1)
            if (strcspn(word, " ") == length && strncmp(word, text, length) == 0)
                return true;
        return false;
    }
    double number = mpri_parameter_number(text);
    return number >= parameter->least && number <= parameter->most &&
           (!parameter->is_whole || strspn(text, "-0123456789") == length);
}

static mpr_code refuse_name(struct instance *instance, const char *name) {
    char names[MESSAGE_SIZE / 2];
    int length = 0;
    for (size_t k = 0; k < COUNT_OF(parameters); k++)
        length +=
            snprintf(names + length, sizeof names - (size_t)length, " %s", parameters[k].name);
    return mpri_instance_fail(instance, MPR_ERROR_OPTION,
                              "Cbc's parameter '%s' cannot be set; these can:%s", name, names);
}

mpr_code mpri_cbc_check_parameters(struct instance *instance) {
    const mpr_run_settings *settings = instance->settings;
    for (int32_t i = 0; i < settings->parameter_count; i++) {
        const char *name = settings->parameter_names[i];
        size_t k = 0;
        while (k < COUNT_OF(parameters) && strcmp(parameters[k].name, name) != 0)
            k++;
        if (k == COUNT_OF(parameters))
            return refuse_name(instance, name);
        if (!takes(&parameters[k], settings->parameter_values[i]))
            return mpri_instance_fail(instance, MPR_ERROR_OPTION,
                                      "the Cbc parameter %s does not take '%s'", name,
                                      settings->parameter_values[i]);
    }
    return MPR_OK;
}

double mpri_cbc_parameter(const struct instance *instance, const char *name, double usual) {
    const mpr_run_settings *settings = instance->settings;
    for (int32_t i = settings->parameter_count - 1; i >= 0; i--)
        if (strcmp(settings->parameter_names[i], name) == 0)
            return mpri_parameter_number(settings->parameter_values[i]);
    return usual;
}
