/* Handing the files of the command line to a session, and printing what their commands write. */
#include "command.h"

#include <errno.h>
#include <string.h>

static int print_script_output(void *user, const char *text) {
    struct run *run = user;
    if (run->display)
        return fputs(text, run->display) < 0;
    erase_progress(run);
    run->script_printed = true;
    return fputs(text, run->arguments->json ? stderr : stdout) < 0;
}

static mpr_code open_display(struct run *run, const char *path) {
    mpr_code code = check_output_path(run, path);
    if (code != MPR_OK)
        return code;
    run->display = fopen(path, "wb");
    return run->display ? MPR_OK : refuse_path(run, path, strerror(errno));
}

static mpr_code prepare_session(struct run *run) {
    const struct ampl_arguments *ampl = &run->arguments->ampl;
    const struct words *files = &run->arguments->files;
    mpr_ampl *session = run->session;
    mpr_ampl_set_output(session, print_script_output, run);
    bool implies_mathprog =
        ampl->dialect == MPR_AMPL_DIALECT_AUTO && (ampl->has_glpsol_model || ampl->seed);
    mpr_code code =
        mpr_ampl_set_dialect(session, implies_mathprog ? MPR_AMPL_DIALECT_MATHPROG : ampl->dialect);
    if (code == MPR_OK)
        code = mpr_ampl_allow_write(session, ampl->write_folder);
    for (int i = 0; i < files->count && code == MPR_OK; i++)
        code = mpr_ampl_expect_file(session, files->items[i]);
    if (code == MPR_OK && ampl->seed) {
        char option[TEXT_SIZE];
        (void)snprintf(option, sizeof option, "option randseed %s;", ampl->seed);
        code = mpr_ampl_read_text(session, "--seed", option, MPR_AMPL_MODEL);
    }
    return code == MPR_OK && ampl->display_file ? open_display(run, ampl->display_file) : code;
}

/* As in glpsol, data that -d names replaces the model's own. */
static mpr_ampl_mode mode_of(const struct ampl_arguments *ampl, const char *path) {
    if (has_ending(path, ".dat") || is_listed(&ampl->data_files, path))
        return MPR_AMPL_DATA;
    return ampl->data_files.count > 0 ? MPR_AMPL_MODEL_ONLY : MPR_AMPL_MODEL;
}

mpr_code read_ampl_files(struct run *run) {
    const struct ampl_arguments *ampl = &run->arguments->ampl;
    const struct words *files = &run->arguments->files;
    mpr_code code = prepare_session(run);
    for (int i = 0; i < files->count && code == MPR_OK; i++)
        code = mpr_ampl_read_file(run->session, files->items[i], mode_of(ampl, files->items[i]));
    if (code == MPR_OK)
        code = mpr_ampl_finish(run->session);
    if (run->display && fclose(run->display) != 0 && code == MPR_OK)
        code = refuse_path(run, ampl->display_file, strerror(errno));
    run->display = NULL;
    return code;
}
