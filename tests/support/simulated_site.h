#pragma once

#include "tests/support/support.h"

namespace bsps::test {

/// A plot of 300 by 200 metres with a building in its middle, and 70 scattered samples of a Matérn field of smoothness
/// 1.5 with a nugget. By the seed's remainder from 4, they are normal, normal with a fifth under a detection limit,
/// lognormal, or lognormal with such a fifth.
class SimulatedSite {
public:
    static constexpr double square_metres = 300 * 200 - 60 * 40;
    static constexpr double east = 500'000;
    static constexpr double north = 5'000'000;

    explicit SimulatedSite(std::uint64_t seed);

    /// These take metres from its south-western corner.
    static bool contains(const Point& place);
    /// The centres of its cells of this size.
    static std::vector<Point> cells(double size);
    double correlation(const Point& first, const Point& second) const;
    /// A new observation.
    double observe(const Point& place);
    double from_score(double score) const;

    std::string csv() const;
    static Settings settings();
    std::shared_ptr<const Run> fit() const { return bsps::fit(table_of(csv()), settings()); }

    std::vector<Point> samples;
    std::vector<double> scores;  ///< Of the samples, before they are turned into values.
    double nugget;
    double limit_score;

private:
    std::uint64_t seed_;
    Random random_;
    double range_;
    double log_sd_;
    std::vector<std::array<double, 4>> waves_;

    double score_at(const Point& place);
};

}  // namespace bsps::test
