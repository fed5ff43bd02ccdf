#include "core/model/censoring.h"

#include <boost/math/distributions/students_t.hpp>

#include "core/base/text.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

TEST(Censoring, TheMeanBeyondALimitHasItsClosedForm) {
    // A half-normal variable has the mean sd √(2/π).
    EXPECT_NEAR(mean_beyond({1, 3}, 3, 2), 3 + 2 * 0.7978845608, 1e-9);
    EXPECT_NEAR(mean_beyond({-1, 3}, 3, 2), 3 - 2 * 0.7978845608, 1e-9);
    EXPECT_NEAR(mean_beyond({-1, -50}, 0, 1), -50.02, 1e-4);
}

TEST(Censoring, TheChanceOfLyingBeyondALimitIsTheNormalsOrStudents) {
    for (const double limit : {-6.0, -1.0, 0.3, 4.0}) {
        EXPECT_NEAR(std::exp(censored_measurement({-1, limit}, 0.5, 4, 0).value),
                    std::erfc((0.5 - limit) / 2 / std::numbers::sqrt2) / 2, 1e-12);
        for (const double tail : {4.0, 9.0, 60.0}) {
            const double scale = 2 * std::sqrt((tail - 2) / tail);  // for a variance of 4
            EXPECT_NEAR(std::exp(censored_measurement({1, limit}, 0.5, 4, tail).value),
                        cdf(boost::math::students_t(tail), (0.5 - limit) / scale), 0.001);
        }
    }
}

TEST(Censoring, ANormalIsRecoveredFromItsUpperHalf) {
    Random random(1);
    std::vector<double> values;
    std::vector<Censored> censored;
    for (std::size_t i = 0; i < 20'000; ++i) {
        values.push_back(std::max(5 + 2 * random.normal(), 5.0));
        censored.push_back({values.back() == 5 ? -1.0 : 0.0, 5});
    }
    const Scaling fitted = censored_normal(values, censored);
    EXPECT_NEAR(fitted.centre, 5, 0.06);
    EXPECT_NEAR(fitted.scale, 2, 0.06);
}

TEST(Censoring, KnownWeightsAreRecoveredWhereTheLimitAsAValueBendsThem) {
    const KnownWeights truth;
    const auto table = truth.table();
    const std::vector<double>& response = table->column("response").numbers;
    const double limit = quantile(response, 0.4);
    const auto recovery = [&](const char* sign, Method method) {
        const auto cell = [&](std::size_t row) {
            return response[row] < limit ? sign + exact_text(limit) : exact_text(response[row]);
        };
        return truth.recovery(*fit(with_column(*table, "response", cell), truth.settings(method)));
    };
    for (const Method method : {Method::mcmc, Method::vb}) {
        const auto [error, inside] = recovery("<", method);
        EXPECT_LT(error, 0.07) << name_of(method);
        EXPECT_GT(inside, 0.9) << name_of(method);
    }
    EXPECT_GT(recovery("", Method::vb).first, 0.14);
}

}  // namespace
}  // namespace bsps::test
