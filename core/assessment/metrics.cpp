#include "core/assessment/metrics.h"

#include <algorithm>

#include "core/base/parallel.h"

namespace bsps {
namespace {

/// For each row, the share of the other class that it ranks rightly against; by class.
std::array<std::vector<double>, 2> placements(std::span<const double> points, std::span<const double> observed) {
    std::array<std::vector<double>, 2> sorted;
    for (std::size_t i = 0; i < points.size(); ++i) sorted[observed[i] > 0.5 ? 1 : 0].push_back(points[i]);
    for (std::vector<double>& values : sorted) std::ranges::sort(values);
    std::array<std::vector<double>, 2> result;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const std::size_t own = observed[i] > 0.5 ? 1 : 0;
        const std::vector<double>& others = sorted[1 - own];
        const auto ties = std::ranges::equal_range(others, points[i]);
        const double below = (ties.begin() - others.begin() + ties.size() / 2.0) / others.size();
        result[own].push_back(own == 1 ? below : 1 - below);
    }
    return result;
}

/// Ties share their mean rank.
std::vector<double> ranks_of(const std::vector<double>& values) {
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    std::vector<double> ranks;
    ranks.reserve(values.size());
    for (const double value : values) {
        const auto ties = std::ranges::equal_range(sorted, value);
        ranks.push_back(ties.begin() - sorted.begin() + ties.size() / 2.0);
    }
    return ranks;
}

template <class Function>
double mean_over_rows(std::size_t rows, const Function& value) {
    std::vector<double> values(rows);
    parallel_blocks(rows, 256, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) values[i] = value(i);
    });
    return mean(values);
}

}  // namespace

Forecaster Forecaster::of(std::shared_ptr<const Predictive> predictive, std::vector<Prediction> predictions) {
    Forecaster result{std::move(predictive), std::move(predictions), {}};
    for (const Prediction& prediction : result.predictions)
        result.points.push_back(result.predictive->mean(prediction));
    return result;
}

bool Forecaster::has_spread() const {
    return predictive->step() > 0 ||
           std::ranges::any_of(predictions, [](const Prediction& p) { return p.variance() > 0; });
}

double Forecaster::level_to_hold(std::size_t row, double value) const {
    return std::max(1 - 2 * predictive->cdf(predictions[row], value),
                    2 * predictive->below(predictions[row], value) - 1);
}

Scores score(const Forecaster& forecaster, std::span<const double> observed, Family family, double level) {
    const std::vector<double>& points = forecaster.points;
    const auto at_row = [&](Metric metric, std::size_t i) {
        switch (metric) {
            case Metric::mae: return std::abs(points[i] - observed[i]);
            case Metric::log_loss: return -std::log(std::max(observed[i] > 0.5 ? points[i] : 1 - points[i], 1e-15));
            case Metric::crps: return forecaster.predictive->crps(forecaster.predictions[i], observed[i]);
            case Metric::coverage: return forecaster.level_to_hold(i, observed[i]) <= level ? 1.0 : 0.0;
            case Metric::interval_length: {
                const auto [lower, upper] = forecaster.predictive->interval(forecaster.predictions[i], level);
                return upper - lower;
            }
            default: return square(points[i] - observed[i]);
        }
    };
    Scores scores;
    for (const Metric metric : family->metrics) {
        if ((metric == Metric::coverage || metric == Metric::interval_length) && !forecaster.has_spread()) continue;
        if (metric == Metric::auc || metric == Metric::boyce) {
            scores[metric] = (metric == Metric::auc ? auc : boyce_index)(points, observed);
        } else {
            scores[metric] = mean_over_rows(observed.size(), [&](std::size_t i) { return at_row(metric, i); });
        }
    }
    return scores;
}

std::vector<double> score_gaps(const Forecaster& first, const Forecaster& second, std::span<const double> observed,
                               Metric metric) {
    std::vector<double> gaps(observed.size());
    if (metric != Metric::auc) {
        for (std::size_t i = 0; i < gaps.size(); ++i)
            gaps[i] = square(first.points[i] - observed[i]) - square(second.points[i] - observed[i]);
        return gaps;
    }
    const std::array<std::vector<double>, 2> own = placements(first.points, observed);
    const std::array<std::vector<double>, 2> other = placements(second.points, observed);
    const double gap = mean(own[1]) - mean(other[1]);
    std::array<std::size_t, 2> next{};
    for (std::size_t i = 0; i < gaps.size(); ++i) {
        const std::size_t side = observed[i] > 0.5 ? 1 : 0;
        const std::size_t k = next[side]++;
        gaps[i] = gap + (own[side][k] - other[side][k] - gap) * gaps.size() / own[side].size();
    }
    return gaps;
}

double auc(std::span<const double> points, std::span<const double> observed) {
    return mean(placements(points, observed)[1]);
}

double boyce_index(std::span<const double> points, std::span<const double> observed) {
    constexpr int windows = 101;
    if (points.empty()) return missing;
    const auto [low, high] = std::ranges::minmax(points);
    std::vector<double> places;
    std::vector<double> ratios;
    for (int window = 0; window < windows; ++window) {
        const double from = 0.9 * window / (windows - 1);
        std::array<double, 2> inside{};
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (std::abs((points[i] - low) / (high - low) - from - 0.05) <= 0.05 + 1e-9)
                ++inside[observed[i] > 0.5 ? 1 : 0];
        }
        if (inside[0] + inside[1] == 0) continue;
        // Records without any background rank highest, as in R's ecospat.
        const double ratio = inside[0] > 0 ? inside[1] / inside[0] : std::numeric_limits<double>::max();
        // A run of windows with one ratio, such as those with no record, counts once.
        if (!ratios.empty() && ratios.back() == ratio) continue;
        places.push_back(from);
        ratios.push_back(ratio);
    }
    return ratios.size() < 3 ? missing : correlation(ranks_of(places), ranks_of(ratios));
}

}  // namespace bsps
