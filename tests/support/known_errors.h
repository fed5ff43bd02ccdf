#pragma once

#include "tests/support/support.h"

namespace bsps::test {

/// Rows on the unit square with the candidates "a" and "b", each of which is the true link plus normal noise of a known
/// sd. They have the covariates height (0 to 2,000), ground (town or country) and dice, none of which follows the map.
/// Every fourth row has split = test.
struct KnownErrors {
    struct Row {
        double x;
        double height;
        bool in_town;
        int month;  ///< From 1, with dates.
    };
    /// The sd of the noise of "a", and of "b".
    using Sds = std::function<std::pair<double, double>(const Row&)>;

    Sds sds = [](const Row&) { return std::pair(0.8, 0.8); };
    Family family = families::gaussian();
    std::size_t rows = 1200;
    std::uint64_t seed = 1;
    std::size_t stations = 0;  ///< If there are any, the rows are their readings on the 15th of each month.

    std::string csv() const;
    Settings settings(const std::string& weights_by = {}, Method method = Method::vb) const;
    std::shared_ptr<const Run> fit(const std::string& weights_by = {}, Method method = Method::vb) const;
};

/// "a" is good where this holds, and "b" elsewhere.
KnownErrors::Sds favouring_a(const std::function<bool(const KnownErrors::Row&)>& holds);

}  // namespace bsps::test
