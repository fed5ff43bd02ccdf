#pragma once

#include "core/assessment/metrics.h"
#include "core/base/point.h"

namespace bsps {

enum class Answer : std::uint8_t { yes, no, unclear };
template <>
struct Names<Answer> {
    static constexpr std::array list{"yes", "no", "unclear"};
};

/// A mean over rows, with the half-width of its 95% interval.
struct Estimate {
    double value = missing;
    double margin = missing;
};

/// Rows cut into compact parts of the map. Nearby rows err together, so it is the parts that count as independent.
class Districts {
public:
    explicit Districts(std::span<const Point> places);
    /// The margin is Student's on the parts' totals, and never less than if the rows were independent.
    Estimate mean_of(std::span<const double> values) const;
    /// Each value over the mean of `scale` in its part.
    std::vector<double> relative(std::vector<double> values, std::span<const double> scale) const;

private:
    std::vector<std::size_t> part_of_row_;
    std::size_t parts_ = 0;
};

/// Predictions of rows whose responses did not go into them.
struct Trial {
    Family family;
    std::vector<Point> places;
    std::vector<double> observed;
    Forecaster synthesis;
    std::vector<Forecaster> candidates;
    std::optional<Forecaster> constant_weights;
    double level = 0.95;
    bool held_out = true;  ///< Otherwise they are training rows, each left out in turn.
    /// The synthesis without the fields of its dates, if it has any. The rival has none, and is compared with this.
    std::optional<Forecaster> without_dates;
    std::vector<double> dates;  ///< Empty unless the rows lie on dates without readings.

    /// Where rows that err together lie near each other: at their places or, if they have them, along their dates.
    std::vector<Point> positions() const;
};

/// Three claims, each by a test that docs/explanation/verdicts.md states, with the numbers behind them.
struct Verdicts {
    Answer better = Answer::unclear;
    Answer weights_vary = Answer::unclear;
    Answer calibrated = Answer::unclear;

    std::size_t rows = 0;
    std::size_t best_candidate = 0;
    std::size_t worst_candidate = 0;
    double own_score = missing;  ///< In the family's leading metric.
    double best_score = missing;
    /// The mean absolute error of the synthesis, and then of each candidate. For two classes, their AUCs instead.
    std::vector<double> plain_scores;
    bool worse = false;                ///< Than that candidate, beyond chance.
    double error_ratio = missing;      ///< The root mean squared error, over the least of any candidate.
    double gain_by_varying = missing;  ///< As a share of the squared error of constant weights.
    Estimate coverage;
    double miscalibration = missing;  ///< The mean gap between stated chances and outcomes, for two classes.
    double boyce = missing;           ///< For records against a background, whose calibration is always unclear.

    /// For a result that is not to be trusted, whatever the tests say.
    void withhold_approval();
};

Verdicts judge(const Trial& trial);

/// Whether predictions miss the total that was observed, beyond chance and by enough to matter.
bool is_biased(std::span<const double> predicted, std::span<const double> observed, std::span<const Point> places);

}  // namespace bsps
