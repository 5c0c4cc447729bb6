#include "model/units.h"

#include "model/copy.h"

void mpri_restatement_free(struct restatement *restatement) {
    if (!restatement->user)
        return;
    struct context *context = &restatement->user->context;
    mpri_extract_free(restatement->user, restatement->own);
    mpri_free(&context->allocator, restatement->units.variables);
    mpri_free(&context->allocator, restatement->units.constraint_scales);
    *restatement = (struct restatement){0};
}
