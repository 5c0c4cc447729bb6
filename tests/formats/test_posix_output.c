/* Writing under the limits, links and modes that only POSIX has. */
#include "formats/sample.h"
#include "support/folder.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

START_TEST(a_failed_write_harms_nothing) {
    struct rlimit usual;
    build_sample(m);
    write_file("out", "precious");
    ck_assert(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){40, usual.rlim_max}); /* as if the disk were full */
    mpr_code code = write_sample(m, (mpr_format)_i, "out");
    setrlimit(RLIMIT_FSIZE, &usual);
    ck_assert_int_eq(code, MPR_ERROR_FILE);
    assert_mentions(mpr_error_text(m), "cannot write out");
    ck_assert_str_eq(file_text("out"), "precious");
    ck_assert_int_eq(files_in_folder(), 1);
    assert_optimum(14);
}
END_TEST

START_TEST(a_link_and_a_mode_outlast_a_write) {
    struct stat status;
    build_sample(m);
    write_file("file", "old");
    ck_assert(chmod("file", 0640) == 0 && symlink("file", "link") == 0);
    ck_assert_int_eq(write_sample(m, MPR_FORMAT_LP, "./link"), MPR_OK);
    assert_mentions(file_text("file"), "Maximize");
    ck_assert(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
    ck_assert(stat("file", &status) == 0 && (status.st_mode & 0777) == 0640);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("posix_output");
    TCase *tests = file_case(suite, "posix_output");
    tcase_add_loop_test(tests, a_failed_write_harms_nothing, 0, FORMATS);
    tcase_add_test(tests, a_link_and_a_mode_outlast_a_write);
    return suite;
}
