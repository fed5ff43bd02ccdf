#pragma once

#include "tests/support/support.h"

namespace bsps::test {

/// Stations on the unit square, read daily from 2021-01-01 on. The link is a blend of the candidates "a" and "b", plus
/// a field that has an exponential covariance in space and is autoregressive in time. The true weight of "a" is x, and
/// the two add up to 1. The last `unread` stations have split = test.
struct DatedDesign {
    Family family;
    std::size_t stations = 40;
    std::size_t unread = 20;
    std::size_t days = 40;
    std::uint64_t seed = 1;
    double carried = 0.7;  ///< The field's correlation from one day to the next.
    /// The field and a measurement's noise are so many times as large on every other day.
    double stormy = 1;

    /// It has the columns station, x, y, date, response, a_mean, b_mean, trials and split, and is ordered by date.
    std::string csv() const;
    Settings settings(Method method = Method::vb) const;
};

/// The date so many days after 2021-01-01.
std::string design_date(std::size_t day);

}  // namespace bsps::test
