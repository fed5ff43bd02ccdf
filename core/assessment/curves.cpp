#include "core/assessment/curves.h"

#include <algorithm>

namespace bsps {
namespace {

std::vector<std::size_t> order_by(std::span<const double> values) {
    std::vector<std::size_t> order = indices(values.size());
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return values[i]; });
    return order;
}

}  // namespace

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

Curve coverage_curve(const Forecaster& forecaster, std::span<const double> observed,
                     const std::vector<std::size_t>& rows) {
    std::vector<double> needed;
    needed.reserve(rows.size());
    for (const std::size_t row : rows) needed.push_back(forecaster.level_to_hold(row, observed[row]));
    Curve curve;
    constexpr int steps = 50;
    for (int step = 1; step < steps; ++step) {
        const double level = curve.x.emplace_back(static_cast<double>(step) / steps);
        curve.y.push_back(static_cast<double>(std::ranges::count_if(needed, [&](double own) { return own <= level; })) /
                          needed.size());
    }
    return curve;
}

Curve density_curve(std::span<const double> values) {
    const double width = 1.06 * std::sqrt(variance(values)) * std::pow(values.size(), -0.2);
    if (!(width > 0)) return {};
    const auto [low, high] = std::ranges::minmax(values);
    Curve curve;
    constexpr int steps = 80;
    for (int step = 0; step <= steps; ++step) {
        const double x =
            curve.x.emplace_back(std::lerp(low - 2 * width, high + 2 * width, static_cast<double>(step) / steps));
        double& height = curve.y.emplace_back(0);
        for (const double value : values) height += normal_density((x - value) / width) / (width * values.size());
    }
    return curve;
}

}  // namespace bsps
