/* The commands project and multiply. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/cli/harness.h"

#define MM "%%MatrixMarket matrix coordinate real general\n"

/* The rows that a command writes, without the header. */
static const char *rows_of(const char *arguments) {
    const outcome *run = weft("%s -o - --output-format csv", arguments);
    if (run->status != 0) fail_msg("%s: %s", arguments, run->err);
    return strchr(run->out, '\n') + 1;
}

static void write_ratings(void) {
    write_file("r.csv", "user,film,rating\nann,x,1\nann,y,2\nann,z,5\nbob,x,3\nbob,y,1\ncy,w,4\ncy,x,2\n");
}

static void project_filters_and_ranks(void **state) {
    (void)state;
    write_ratings();
    assert_string_equal(rows_of("project r.csv --min-count 2 --upper"), "x,x,14\nx,y,5\ny,y,5\n");
    assert_string_equal(rows_of("project r.csv --top-k 2"),
                        "w,x,8\nx,w,8\nx,y,5\ny,z,10\ny,x,5\nz,y,10\nz,x,5\n");
    assert_int_equal(whole(summary("project r.csv --top-k 2 -o ranked.weft"), "entries"), 7);
    assert_string_equal(rows_of("convert ranked.weft"),
                        "w,x,8\nx,w,8\nx,y,5\ny,x,5\ny,z,10\nz,x,5\nz,y,10\n");
    assert_int_equal(whole(summary("project r.csv --upper --no-diagonal --estimate"), "entries"), 4);
    refused(2, "top-k", "project r.csv --upper --top-k 2");

    write_file("in", "u1 a\nu1 b\nu2 a\nu3 b\n");
    assert_string_equal(rows_of("project in --weight cosine --min-weight 0.5"),
                        "a,a,1\na,b,0.5\nb,a,0.5\nb,b,1\n");
    write_file("in", "0 0 1e200\n0 1 1e200\n");
    assert_string_equal(rows_of("project in --weight cosine --upper"), "0,0,1\n0,1,1\n1,1,1\n");
    refused(1, "overflows", "project in");
    refused(1, "overflows", "multiply in in --transpose-a");
}

static void the_summary_names_the_column_projected_onto(void **state) {
    (void)state;
    write_file("in", "movieId,userId,rating\n10,1,4\n20,1,3\n");
    assert_holds(weft("project in")->out, "onto the columns (userId)");
    assert_string_equal(string(summary("project in --onto rows"), "onto"), "movieId");
}

static void lists_meet_by_name(void **state) {
    (void)state;
    write_ratings();
    write_file("s.csv", "source,target,weight\nq,y,100\nx,v,1\nx,z,2\ny,x,1\ny,z,3\n");
    write_file("m.csv", "source,target\nbob,v\nbob,z\ndi,z\ncy,x\n");
    assert_string_equal(rows_of("multiply r.csv s.csv"),
                        "ann,v,1\nann,x,2\nann,z,8\nbob,v,3\nbob,x,1\nbob,z,9\ncy,v,2\ncy,z,4\n");
    assert_holds(last_outcome()->err, "2 of A's 4 columns are among B's 3 rows, by name");
    const char *unseen = "ann,v,1\nbob,z,9\nbob,v,3\ncy,z,4\ncy,v,2\n";
    assert_string_equal(rows_of("multiply r.csv s.csv --exclude r.csv --top-k 2"), unseen);
    assert_string_equal(rows_of("multiply r.csv s.csv --exclude r.csv --top-k 2 --columns user,film,rating"),
                        unseen);
    assert_string_equal(rows_of("multiply r.csv s.csv --mask m.csv"), "bob,v,3\nbob,z,9\n");
    assert_string_equal(rows_of("multiply r.csv s.csv --mask r.csv --exclude m.csv --min-weight 2"),
                        "ann,x,2\nann,z,8\n");
    assert_string_equal(rows_of("multiply s.csv r.csv --transpose-a --transpose-b --min-count 2"),
                        "z,ann,8\nz,bob,9\n");
    assert_string_equal(
        rows_of("multiply r.csv r.csv --transpose-b --semiring min_plus --upper --no-diagonal"),
        "ann,bob,3\nann,cy,3\nbob,cy,5\n");
    const json_t *s = summary("multiply r.csv s.csv --unweighted");
    assert_true(whole(s, "rows") == 3 && whole(s, "columns") == 4 && whole(s, "entries") == 8 &&
                whole(s, "sum") == 10);

    refused(1, "--transpose-b", "multiply r.csv r.csv");
    refused(1, "same names", "multiply r.csv s.csv --no-diagonal");
    refused(1, "not a semiring", "multiply r.csv s.csv --semiring plus_time");
    refused(1, "usr,film", "multiply r.csv s.csv --columns usr,film");
    refused(1, "absent.csv", "multiply r.csv s.csv --mask absent.csv");
}

static void a_list_that_says_it_is_undirected_is_symmetric(void **state) {
    (void)state;
    const char *const files[] = {"% sym unweighted\n1 2\n2 3\n", "# Undirected graph: toy.txt\n1 2\n2 3\n",
                                 "Source,Target,Type\n1,2,Undirected\n2,3,Undirected\n"};
    for (int k = 0; k < 3; k++) {
        write_file("in", files[k]);
        assert_string_equal(rows_of("multiply in in"), "1,1,1\n1,3,1\n2,2,2\n3,1,1\n3,3,1\n");
        assert_string_equal(rows_of("multiply in in --directed"), "1,3,1\n");
    }
}

static void matrices_meet_by_position(void **state) {
    (void)state;
    write_file("a.mtx", MM "2 3 2\n1 1 2\n2 3 5\n");
    write_file("b.mtx", MM "3 2 2\n1 2 7\n3 1 0.5\n");
    assert_string_equal(rows_of("multiply a.mtx b.mtx"), "1,2,14\n2,1,2.5\n");
    refused(1, "3 columns of a.mtx do not match the 2 rows", "multiply a.mtx a.mtx");
    refused(1, "do not match", "multiply a.mtx b.mtx --mask a.mtx");
    write_file("list", "10 1\n20 1\n30 2\n");
    assert_string_equal(rows_of("multiply a.mtx list"), "1,1,2\n2,2,5\n");
    write_file("list", "3 9\n");
    assert_string_equal(rows_of("multiply a.mtx list"), "2,9,5\n");
    write_file("list", "0 9\n");
    refused(1, "do not match", "multiply a.mtx list");
}

/* The figures are SciPy's. */
static void films_are_recommended_in_two_commands(void **state) {
    (void)state;
    const char *ratings = "data/bipartite/ml-latest-small.zip:ratings.csv";
    if (access("data/bipartite/ml-latest-small.zip", R_OK) != 0) skip();
    const json_t *s =
        summary("project %s --weight cosine --min-count 5 --top-k 10 --memory 8M -o similar.csv", ratings);
    assert_int_equal(whole(s, "entries"), 35432);
    assert_near(real(s, "sum"), 15405.865068595402);
    s = summary("multiply %s similar.csv --exclude %s --top-k 10 --memory 8M --validate", ratings, ratings);
    assert_int_equal(whole(s, "entries"), 6100);
    assert_near(real(s, "sum"), 96555.69203786334);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(project_filters_and_ranks),
                                       cmocka_unit_test(the_summary_names_the_column_projected_onto),
                                       cmocka_unit_test(lists_meet_by_name),
                                       cmocka_unit_test(a_list_that_says_it_is_undirected_is_symmetric),
                                       cmocka_unit_test(matrices_meet_by_position),
                                       cmocka_unit_test(films_are_recommended_in_two_commands)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
