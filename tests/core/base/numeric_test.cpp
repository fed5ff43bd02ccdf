#include "core/base/numeric.h"

#include "core/base/random.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Quantile, OfManyValuesIsThatOfTheSortedOnes) {
    Random random(3);
    // Distinct values, heavy ties, and a period that an even sample would alias with.
    for (int kind = 0; kind < 3; ++kind) {
        std::vector<double> values(65'536);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = kind == 1 ? std::round(random.normal()) : random.normal() + (kind == 2 && i % 32 == 0 ? 50 : 0);
        std::vector<double> sorted = values;
        std::ranges::sort(sorted);
        for (const double probability : {0.0, 0.001, 0.3, 0.5, 0.97, 1.0}) {
            const double position = probability * 65'535;
            const double below = sorted[static_cast<std::size_t>(position)];
            const double above = sorted[static_cast<std::size_t>(std::ceil(position))];
            EXPECT_NEAR(quantile(values, probability), std::lerp(below, above, position - std::floor(position)), 1e-12);
        }
    }
}

}  // namespace
}  // namespace bsps::test
