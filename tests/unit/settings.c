#include "base/text.h"
#include "settings/run_file.h"
#include "unit.h"

#include <string.h>

static char *random_text(const char *alphabet, size_t longest)
{
    char *text = NEW(arena, char, longest + 1);
    for (size_t i = 0, length = (size_t)random_between(0, (double)longest); i < length; i++)
        text[i] = alphabet[(size_t)random_between(0, (double)strlen(alphabet))];
    return text;
}

static void any_value_survives_a_run_file(void)
{
    for (int trial = 0; trial < 300; trial++) {
        struct entries written = {.arena = arena}, read = written;
        struct error error;
        const char *value = random_text("an1 \t\n\r#;=\"'\\[]%\xC3\xA9\xE2\x80\x9C", 12);
        entries_set(&written, "a.b.key", value, "", LAYER_FILE);
        CU_ASSERT_FATAL(run_file_parse(&read, run_file_format(&written), "f", LAYER_FILE, &error));
        CU_ASSERT_STRING_EQUAL(entries_find(&read, "a.b.key")->value, value);
    }
}

static void noise_is_read_or_located(void)
{
    for (int trial = 0; trial < 300; trial++) {
        struct entries read = {.arena = arena};
        struct error error;
        const char *text = text_format(arena, "[s]\n%s", random_text("ab==\n\n[]#;\"'\\ .", 14));
        CU_ASSERT(run_file_parse(&read, text, "noise", LAYER_FILE, &error) ||
                  (error.status == STATUS_BAD_INPUT && text_starts(error.message, "noise:")));
    }
}

static double number(const char *text)
{
    struct scope scope = {.arena = arena, .threads = 1};
    struct error error;
    double value;
    return formula_number(&scope, text, "here", &value, &error) ? value : NAN;
}

static void numbers_are_strict(void)
{
    ASSERT_NEAR(number("4*PI"), 4 * M_PI, 0);
    ASSERT_NEAR(number("1D-3"), 1e-3, 0);
    ASSERT_NEAR(number("2*1d-3"), 2e-3, 0);
    ASSERT_NEAR(number("010"), 10, 0);
    ASSERT_NEAR(number("-2^2"), -4, 0);
    ASSERT_NEAR(number("log(exp(2))"), 2, 1e-15);
    ASSERT_NEAR(number("max(1, 5)"), 5, 0);
    for (const char **bad = (const char *[]){"1,5", "abc", "", "1 2", "1/0", "inf", "x", NULL};
         *bad; bad++)
        CU_ASSERT(isnan(number(*bad)));
}

static void constants_reach_every_key(void)
{
    const struct config *config = configured(
        "problem.name=landau1d constants.a=3 constants.b=2*a run.t_end=b+1 problem.k=1/b");
    ASSERT_NEAR(config->settings.t_end, 7, 0);
    ASSERT_NEAR(config->grid.length[0], 12 * M_PI, 1e-13);
}

CU_TestInfo settings_tests[] = {TEST(any_value_survives_a_run_file), TEST(noise_is_read_or_located),
                                TEST(numbers_are_strict), TEST(constants_reach_every_key),
                                CU_TEST_INFO_NULL};
