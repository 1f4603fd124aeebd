/* The number parser and speller, against the C library's. */
#include "tests/io/support.h"

#include "io/source/number.h"

#include <locale.h>
#include <math.h>

static uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static void check_parsed(const char *text) {
    double value = 0;
    if (!wf_parse_real(wf_span_of(text), &value) || bits_of(value) != bits_of(strtod(text, NULL)))
        fail_msg("%s was read as %.17g", text, value);
}

static void reals_are_rounded_correctly(void **state) {
    (void)state;
    const char *const hard[] = {"3.",
                                ".5",
                                "-2.5E1",
                                "-0",
                                "9007199254740993",
                                "9007199254740992.0000000001",
                                "1e23",
                                "4.9e-324",
                                "1e-999",
                                "1.7976931348623157e308",
                                "2.2250738585072011e-308",
                                "1.000000000000000000e+00",
                                "12345678901234567800.",
                                "1234567890123456.700e99",
                                "-Infinity"};
    for (size_t k = 0; k < COUNT(hard); k++)
        check_parsed(hard[k]);
    char text[2048];
    snprintf(text, sizeof text, "9007199254740993.%01000d1", 0); /* a tie, broken by the last digit */
    check_parsed(text);
    uint64_t random = 1;
    for (int k = 0; k < 50000; k++) {
        double x = ldexp((double)(next_random(&random) >> k % 60), (int)(next_random(&random) % 200) - 130);
        snprintf(text, sizeof text, k % 2 ? "%.*e" : "%.*f", k % 23, x);
        check_parsed(text);
    }
    const char *const bad[] = {"", "-", ".", "1e", "1e+", "1.2.3", "0x10", "1 ", "1e310", "--1", "1,5", "in"};
    for (size_t k = 0; k < COUNT(bad); k++)
        assert_false(wf_parse_real(wf_span_of(bad[k]), &(double){0}));
}

static void integers_keep_all_their_bits(void **state) {
    (void)state;
    uint64_t natural, random = 2;
    int64_t whole;
    assert_true(wf_parse_unsigned(wf_span_of("18446744073709551615"), &natural) && natural == UINT64_MAX);
    assert_false(wf_parse_unsigned(wf_span_of("18446744073709551616"), &natural));
    assert_true(wf_parse_signed(wf_span_of("-9223372036854775808"), &whole) && whole == INT64_MIN);
    assert_false(wf_parse_signed(wf_span_of("9223372036854775808"), &whole));
    assert_false(wf_parse_signed(wf_span_of("1.5"), &whole));
    for (int k = 0; k < 20000; k++) {
        char text[64] = "";
        uint64_t value = next_random(&random) % UINT64_C(10000000000000000) >> k % 54;
        size_t length = wf_spell_unsigned(text, value);
        assert_int_equal(strtoull(text, NULL, 10), value);
        text[length] = " \n/:\xFF\xB0"[k % 6];
        assert_ptr_equal(wf_scan_digits(text, &natural), text + length);
        assert_int_equal(natural, value);
    }
}

static int significant_digits(const char *text) {
    int count = 0, last = 0;
    for (; *text && *text != 'e'; text++) {
        count += wf_is_digit(*text) && (count || *text != '0');
        if (*text >= '1' && *text <= '9') last = count;
    }
    return last;
}

static void doubles_are_spelt_shortest(void **state) {
    (void)state;
    const struct {
        double value;
        const char *text;
    } known[] = {{0.1 + 0.2, "0.30000000000000004"},
                 {3, "3"},
                 {-0.0, "-0"},
                 {1e300, "1e+300"},
                 {5e-324, "5e-324"},
                 {0.0001, "0.0001"},
                 {1.5e-5, "1.5e-05"},
                 {1e23, "1e+23"},
                 {-INFINITY, "-inf"},
                 {NAN, "nan"},
                 {0x1p-44, "5.684341886080802e-14"},
                 {1234.5, "1234.5"},
                 {0x1p53, "9007199254740992"}};
    char text[WEFT_NUMBER_SIZE], other[64];
    for (size_t k = 0; k < COUNT(known); k++) {
        assert_int_equal(weft_format_double(text, known[k].value), strlen(known[k].text));
        assert_string_equal(text, known[k].text);
    }
    uint64_t random = 3;
    for (int k = 0; k < 60000; k++) {
        uint64_t bits = next_random(&random);
        double x = ldexp((double)(bits >> k % 64 | 1), (int)(next_random(&random) % 130) - 120);
        if (k % 3 == 0) x = (double)(bits % 100000 + 1) / 1000;
        if (k % 20 == 0) memcpy(&x, &bits, sizeof x);
        if (!isfinite(x)) continue;
        weft_format_double(text, x);
        int digits = significant_digits(text);
        assert_true(strtod(text, NULL) == x);
        snprintf(other, sizeof other, "%.*e", digits > 1 ? digits - 2 : 0, x);
        if (digits > 1 && strtod(other, NULL) == x) fail_msg("%s is shorter than %s", other, text);
    }
}

static uint64_t id_of_length(int digits, uint64_t *random) {
    uint64_t id = 1 + next_random(random) % 9;
    while (--digits > 0)
        id = 10 * id + next_random(random) % 10;
    return id;
}

/* Short pairs are read at once, and longer ones an id at a time. */
static void ids_of_any_two_lengths_are_read(void **state) {
    (void)state;
    uint64_t random = 3;
    for (int k = 0; k < 19 * 19; k++) {
        unsigned long long a = id_of_length(1 + k / 19, &random), b = id_of_length(1 + k % 19, &random);
        char text[128], want[128];
        snprintf(text, sizeof text, "0 0\n%llu%c%llu%s", a, k % 2 ? ' ' : '\t', b, k % 3 ? "\n" : "\r\n");
        snprintf(want, sizeof want, "%s 0>0 %llu>%llu", a == b ? "2x2" : "3x3", a, b);
        weft_graph *graph = parse(text, (weft_load_options){0});
        assert_string_equal(spell(graph), want);
        weft_graph_free(&graph);
    }
}

static void only_digits_belong_to_a_short_pair(void **state) {
    (void)state;
#ifndef __SSE2__
    print_message("this processor reads no short pairs\n");
    skip();
#endif
    for (int byte = 0; byte < 256; byte++) {
        char text[2 * WF_TEXT_PADDING] = "12 34?5\n";
        uint64_t a = 0, b = 0;
        int first = 0;
        bool digit = byte >= '0' && byte <= '9';
        text[5] = (char)byte;
        assert_ptr_equal(wf_scan_short_pair(text, &a, &b, &first), text + (digit ? 7 : 5));
        assert_int_equal(first, 2);
        assert_int_equal(a, 12);
        assert_int_equal(b, digit ? 3405 + 10 * (byte - '0') : 34);
    }
}

static void the_locale_changes_nothing(void **state) {
    (void)state;
    if (!setlocale(LC_ALL, "de_DE.UTF-8") && !setlocale(LC_ALL, "fr_FR.UTF-8")) {
        print_message("no locale with a decimal comma is installed\n");
        skip();
    }
    weft_graph *graph = parse("0 1 0.30000000000000004\n1 0 1.5e-300\n", (weft_load_options){0});
    const char *text = spell(graph);
    setlocale(LC_ALL, "C");
    assert_string_equal(text, "2x2 0>1=0.30000000000000004 1>0=1.5e-300");
    weft_graph_free(&graph);
}

int test_numbers(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reals_are_rounded_correctly),
                                       cmocka_unit_test(integers_keep_all_their_bits),
                                       cmocka_unit_test(doubles_are_spelt_shortest),
                                       cmocka_unit_test(ids_of_any_two_lengths_are_read),
                                       cmocka_unit_test(only_digits_belong_to_a_short_pair),
                                       cmocka_unit_test(the_locale_changes_nothing)};
    return cmocka_run_group_tests_name("numbers", tests, NULL, NULL);
}
