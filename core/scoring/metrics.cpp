#include "core/scoring/metrics.h"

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

template <class Function>
double mean_over_rows(std::size_t rows, const Function& value) {
    std::vector<double> values(rows);
    parallel_blocks(rows, 256, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) values[i] = value(i);
    });
    return mean(values);
}

std::vector<std::size_t> order_by(std::span<const double> values) {
    std::vector<std::size_t> order = indices(values.size());
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return values[i]; });
    return order;
}

}  // namespace

std::vector<Metric> metrics_of(Family family) {
    using enum Metric;
    if (family == Family::binary) return {auc, brier, log_loss};
    return {mse, mae, crps, coverage, interval_length};
}

bool Forecaster::has_spread() const {
    return predictive.link() == Link::count || std::ranges::any_of(predictions, [](const Prediction& p) {
               return p.normal_variance + p.noise_variance > 0;
           });
}

double coverage(const Forecaster& forecaster, std::span<const double> observed, double level) {
    // The same as comparing with the bounds, without solving for them.
    const bool counts = forecaster.predictive.link() == Link::count;
    return mean_over_rows(observed.size(), [&](std::size_t i) {
        const double at_most = forecaster.predictive.cdf(forecaster.predictions[i], observed[i]);
        const double below = counts ? forecaster.predictive.cdf(forecaster.predictions[i], observed[i] - 1) : at_most;
        return at_most >= (1 - level) / 2 && below < (1 + level) / 2 ? 1.0 : 0.0;
    });
}

Scores score(const Forecaster& forecaster, std::span<const double> observed, Family family, double level) {
    Scores scores;
    const std::size_t rows = observed.size();
    const std::vector<double>& points = forecaster.points;
    const double squared = mean_over_rows(rows, [&](std::size_t i) { return square(points[i] - observed[i]); });
    if (family == Family::binary) {
        scores[Metric::auc] = auc(points, observed);
        scores[Metric::brier] = squared;
        scores[Metric::log_loss] = mean_over_rows(rows, [&](std::size_t i) {
            return -std::log(std::max(observed[i] > 0.5 ? points[i] : 1 - points[i], 1e-15));
        });
        return scores;
    }
    scores[Metric::mse] = squared;
    scores[Metric::mae] = mean_over_rows(rows, [&](std::size_t i) { return std::abs(points[i] - observed[i]); });
    scores[Metric::crps] = mean_over_rows(
        rows, [&](std::size_t i) { return forecaster.predictive.crps(forecaster.predictions[i], observed[i]); });
    if (!forecaster.has_spread()) return scores;
    scores[Metric::coverage] = coverage(forecaster, observed, level);
    scores[Metric::interval_length] = mean_over_rows(rows, [&](std::size_t i) {
        const auto [lower, upper] = forecaster.predictive.interval(forecaster.predictions[i], level);
        return upper - lower;
    });
    return scores;
}

Difference paired_difference(const Forecaster& first, const Forecaster& second, std::span<const double> observed,
                             Family family) {
    if (family != Family::binary) {
        std::vector<double> gaps(observed.size());
        for (std::size_t i = 0; i < gaps.size(); ++i)
            gaps[i] = square(first.points[i] - observed[i]) - square(second.points[i] - observed[i]);
        return {mean(gaps), std::sqrt(variance(gaps) / gaps.size())};
    }
    std::array<std::vector<double>, 2> gaps = placements(first.points, observed);
    const std::array<std::vector<double>, 2> others = placements(second.points, observed);
    double spread = 0;
    for (std::size_t own = 0; own < 2; ++own) {
        for (std::size_t i = 0; i < gaps[own].size(); ++i) gaps[own][i] -= others[own][i];
        spread += variance(gaps[own]) / gaps[own].size();
    }
    return {mean(gaps[1]), std::sqrt(spread)};
}

double auc(std::span<const double> points, std::span<const double> observed) {
    return mean(placements(points, observed)[1]);
}

Curve roc_curve(std::span<const double> points, std::span<const double> observed) {
    const std::vector<std::size_t> order = order_by(points);
    Curve curve{{0}, {0}};
    std::array<double, 2> seen{};
    for (std::size_t k = order.size(); k-- > 0;) {
        ++seen[observed[order[k]] > 0.5 ? 1 : 0];
        if (k > 0 && points[order[k - 1]] == points[order[k]]) continue;
        curve.x.push_back(seen[0]);
        curve.y.push_back(seen[1]);
    }
    for (double& x : curve.x) x /= seen[0];
    for (double& y : curve.y) y /= seen[1];
    return curve;
}

Curve binned_means(std::span<const double> x, std::span<const double> y, std::size_t bins) {
    const std::vector<std::size_t> order = order_by(x);
    bins = std::min(bins, order.size());
    Curve curve{std::vector<double>(bins), std::vector<double>(bins)};
    for (std::size_t bin = 0; bin < bins; ++bin) {
        const std::size_t begin = bin * order.size() / bins;
        const std::size_t end = (bin + 1) * order.size() / bins;
        for (std::size_t k = begin; k < end; ++k) {
            curve.x[bin] += x[order[k]] / (end - begin);
            curve.y[bin] += y[order[k]] / (end - begin);
        }
    }
    return curve;
}

}  // namespace bsps
