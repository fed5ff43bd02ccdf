#include "core/assessment/variogram.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/assessment/trial.h"
#include "core/base/random.h"
#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t distance_classes = 15;
constexpr std::size_t most_paired_rows = 1500;
constexpr std::size_t enough_pairs = 1'000'000;

}  // namespace

Variogram Variogram::of(const std::vector<Point>& places, const std::vector<double>& values,
                        const std::vector<double>& groups, double farthest) {
    Random random(0, Stream::folds);
    std::map<double, std::vector<std::size_t>> members;
    std::vector<double> group_order;
    for (const std::size_t i : select(z_curve_order(places), random.permutation(places.size()))) {
        const double group = groups.empty() ? 0 : groups[i];
        if (!std::isfinite(values[i] + group)) continue;
        std::vector<std::size_t>& own = members[group];
        if (own.empty()) group_order.push_back(group);
        if (own.size() < most_paired_rows) own.push_back(i);
    }
    std::array<double, distance_classes> counts{};
    std::array<double, distance_classes> distances{};
    std::array<double, distance_classes> squares{};
    for (std::size_t g = 0, seen = 0; g < group_order.size() && seen < enough_pairs; ++g) {
        const std::vector<std::size_t>& own = members[group_order[g]];
        for (std::size_t a = 0; a < own.size(); seen += a++) {
            for (std::size_t b = 0; b < a; ++b) {
                const double gap = distance(places[own[a]], places[own[b]]);
                if (!(gap > 0 && gap < farthest)) continue;
                const auto at =
                    std::min(static_cast<std::size_t>(distance_classes * gap / farthest), distance_classes - 1);
                ++counts[at];
                distances[at] += gap;
                squares[at] += square(values[own[a]] - values[own[b]]);
            }
        }
    }
    Variogram result;
    for (std::size_t at = 0; at < distance_classes; ++at) {
        if (counts[at] == 0) continue;
        result.pairs.push_back(counts[at]);
        result.points.x.push_back(distances[at] / counts[at]);
        result.points.y.push_back(squares[at] / (2 * counts[at]));
    }
    return result;
}

/// At each of many ranges, the nugget and sill are those of a weighted line, and are never negative.
VariogramModel VariogramModel::fitted_to(const Variogram& variogram, Kernel kernel) {
    constexpr int ranges = 200;
    const auto& [distances, semivariances] = variogram.points;
    VariogramModel best{kernel};
    if (distances.size() < 4) return best;
    const auto weighted_sum = [&](const auto& term) {
        double sum = 0;
        for (std::size_t k = 0; k < variogram.pairs.size(); ++k) {
            const double gap = variogram.points.x[k];
            sum += variogram.pairs[k] / square(gap) * term(gap, variogram.points.y[k]);
        }
        return sum;
    };
    const double total = weighted_sum([](double, double) { return 1.0; });
    const double level = weighted_sum([](double, double value) { return value; }) / total;
    double least = infinity;
    for (int step = 0; step <= ranges; ++step) {
        const double range =
            distances.front() / 4 * std::pow(8 * distances.back() / distances.front(), 1.0 * step / ranges);
        const VariogramModel shape{kernel, 0, 1, range};
        const double first = weighted_sum([&](double gap, double) { return shape.at(gap); }) / total;
        const double second = weighted_sum([&](double gap, double) { return square(shape.at(gap)); }) / total;
        const double cross = weighted_sum([&](double gap, double value) { return shape.at(gap) * value; }) / total;
        const double slope = std::fmax((cross - first * level) / (second - square(first)), 0);
        const VariogramModel model = level >= slope * first
                                         ? VariogramModel{kernel, level - slope * first, slope, range}
                                         : VariogramModel{kernel, 0, cross / second, range};
        const double misfit = weighted_sum([&](double gap, double value) { return square(model.at(gap) - value); });
        if (misfit >= least) continue;
        least = misfit;
        best = model;
    }
    return best;
}

double VariogramModel::at(double distance) const {
    return nugget + sill * (1 - KernelTerms::of(kernel).at(distance / range));
}

double VariogramModel::practical_range() const {
    double ranges = 1;
    while (KernelTerms::of(kernel).at(ranges) > 0.05) ranges += 0.01;
    return ranges * range;
}

Variograms Variograms::of(const Dataset& data, const Trial& trial, const std::vector<double>& dates, Kernel kernel) {
    const std::vector<std::size_t> training = data.rows_with(Role::train);
    const std::vector<std::size_t> judged = judged_rows(data);
    const std::vector<Point> places = select(data.places, training);
    const double farthest = median_distance(distinct_places(places));
    const auto dates_of = [&](const std::vector<std::size_t>& rows) {
        return dates.empty() ? dates : select(dates, rows);
    };
    std::vector<double> values;
    values.reserve(training.size());
    for (const std::size_t row : training) values.push_back(data.modelled(row) / std::exp(data.log_exposure[row]));
    std::vector<double> errors;
    for (std::size_t k = 0; k < judged.size(); ++k) {
        const double predicted =
            data.log_response ? trial.synthesis.predictions[k].location : trial.synthesis.points[k];
        errors.push_back((data.modelled(judged[k]) - predicted) / std::exp(data.log_exposure[judged[k]]));
    }
    Variograms result{Variogram::of(places, values, dates_of(training), farthest),
                      Variogram::of(trial.places, errors, dates_of(judged), farthest)};
    result.model = VariogramModel::fitted_to(result.of_data, kernel);
    return result;
}

}  // namespace bsps
