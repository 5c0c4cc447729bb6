#include "base/range_suffixes.h"

#include <string.h>

const struct range_suffix mpri_range_suffixes[RANGE_SUFFIX_COUNT] = {
    {"down", {MPR_DATUM_COST, MPR_DATUM_RIGHT_SIDE}, MPR_RANGE_DOWN},
    {"current", {MPR_DATUM_COST, MPR_DATUM_RIGHT_SIDE}, MPR_NONE},
    {"up", {MPR_DATUM_COST, MPR_DATUM_RIGHT_SIDE}, MPR_RANGE_UP},
    {"sensobjlo", {MPR_DATUM_COST, MPR_NONE}, MPR_RANGE_DOWN},
    {"sensobjhi", {MPR_DATUM_COST, MPR_NONE}, MPR_RANGE_UP},
    {"senslblo", {MPR_DATUM_LOWER, MPR_DATUM_LOWER}, MPR_RANGE_DOWN},
    {"senslbhi", {MPR_DATUM_LOWER, MPR_DATUM_LOWER}, MPR_RANGE_UP},
    {"sensublo", {MPR_DATUM_UPPER, MPR_DATUM_UPPER}, MPR_RANGE_DOWN},
    {"sensubhi", {MPR_DATUM_UPPER, MPR_DATUM_UPPER}, MPR_RANGE_UP},
    {"sensrhslo", {MPR_NONE, MPR_DATUM_RIGHT_SIDE}, MPR_RANGE_DOWN},
    {"sensrhshi", {MPR_NONE, MPR_DATUM_RIGHT_SIDE}, MPR_RANGE_UP},
};

const struct range_suffix *mpri_range_suffix(const char *name) {
    for (int i = 0; i < RANGE_SUFFIX_COUNT; i++)
        if (strcmp(name, mpri_range_suffixes[i].name) == 0)
            return &mpri_range_suffixes[i];
    return NULL;
}
