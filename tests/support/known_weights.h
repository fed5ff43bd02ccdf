#pragma once

#include "tests/support/support.h"

namespace bsps::test {

/// Rows on the unit square with two candidates, "a" and "b". The true weight of "a" is x, or one half, and the two add
/// up to 1. Every third row has split = test. The candidates have no variances.
struct KnownWeights {
    Family family;
    bool varying = true;
    std::size_t rows = 1500;
    std::uint64_t seed = 1;
    /// Of a continuous response, given the row's signal.
    std::function<double(double, Random&)> noise = [](double, Random& random) { return 0.3 * random.normal(); };

    std::shared_ptr<const Table> table() const;
    Settings settings(Method method = Method::mcmc) const;
    /// The root mean square error of a run's weights, and the share of the true ones inside their 95% intervals.
    std::pair<double, double> recovery(const Run& run) const;
};

/// A copy of the table with a column of numbers added or replaced.
std::shared_ptr<const Table> with_numbers(const std::shared_ptr<const Table>& table, const std::string& name,
                                          const std::function<double(std::size_t)>& value);

}  // namespace bsps::test
