/* A solver's library is loaded with those that lie beside it. */
#include "support/solving.h"

#include "base/system.h"

START_TEST(what_a_library_needs_is_found_in_its_folder) {
    mpr_backend *backend;
    ck_assert_ptr_null(mpri_library_open(NEEDY_LIBRARY, NULL));
    ck_assert_int_eq(mpr_backend_load(m, "scip", NEEDY_LIBRARY, &backend), MPR_ERROR_SOLVER);
    assert_mentions(mpr_error_text(m), "lacks SCIPmajorVersion"); /* so it was loaded */
}
END_TEST

START_TEST(a_file_that_is_no_library_is_refused) {
    mpr_backend *backend;
    ck_assert_int_eq(mpr_backend_load(m, "scip", PLAIN_FILE, &backend), MPR_ERROR_SOLVER);
    assert_mentions(mpr_error_text(m), "cannot load SCIP");
}
END_TEST

Suite *test_suite(void) {
    TCase *tests;
    Suite *suite = model_suite("loading", &tests);
    tcase_add_test(tests, what_a_library_needs_is_found_in_its_folder);
    tcase_add_test(tests, a_file_that_is_no_library_is_refused);
    return suite;
}
