#include <cmath>
#include "core/analysis/open.h"
#include "core/analysis/preview.h"
#include "core/base/random.h"
#include "core/project/wording.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

std::string survey_csv(double trend) {
    Random random(1);
    std::string csv = "sample,x,y,depth,carbon,year";
    for (int row = 0; row < 200; ++row) {
        const std::size_t years = random.below(6);
        csv += fmt::format("\n{},{},{},{},{},{}", row + 1, random.uniform(), random.uniform(), random.uniform(),
                           trend * years + random.normal(), 2015 + years);
    }
    return csv;
}

TEST(Guesses, AYearOrASampleNumberIsNoResponseAndAYearIsACovariateOnlyIfItTells) {
    const Scratch folder;
    EXPECT_THAT(start_project(folder.write("survey.csv", survey_csv(0)), {}).settings.response,
                testing::AnyOf("depth", "carbon"));
    EXPECT_THAT(preview(table_of(survey_csv(0)), {.response = "carbon"}).covariates, ElementsAre("depth"));
    EXPECT_THAT(preview(table_of(survey_csv(1)), {.response = "carbon"}).covariates, ElementsAre("depth", "year"));
}

TEST(Guesses, LogarithmsAreToldFromValuesAndGetTheDigitsThatTheyNeed) {
    Random random(2);
    std::string csv = "x,y,price,log_price,logs_mean,logs_var,plain_mean,plain_var";
    for (int row = 0; row < 100; ++row) {
        const double level = 12 + 0.4 * random.normal();
        csv += fmt::format("\n{},{},{},{},{},0,{},0", random.uniform(), random.uniform(), std::exp(level), level,
                           level + 0.2 * random.normal(), std::exp(level + 0.2 * random.normal()));
    }
    const auto run = fit(table_of(csv), {.response = "price", .log_response = true, .engine = {.method = Method::vb}});
    EXPECT_EQ(run->recipe.candidates.at(0).scale, Scale::link);
    EXPECT_EQ(run->recipe.candidates.at(1).scale, Scale::response);
    EXPECT_EQ(value_text(*run, 181'234), "181,000");
    const Settings logs{.response = "log_price",
                        .candidates = {{.name = "logs", .mean = "logs_mean"}},
                        .engine = {.method = Method::vb}};
    EXPECT_EQ(value_text(*fit(table_of(csv), logs), 11.873), "11.87");
}

}  // namespace
}  // namespace bsps::test
