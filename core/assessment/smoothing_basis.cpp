#include "core/assessment/smoothing_basis.h"

#include <algorithm>

#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/spatial/folds.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t most_error_knots = 120;
constexpr std::size_t rows_to_a_knot = 20;
constexpr std::size_t sites_to_a_knot = 3;
/// Each resolution has this part of the next one's knots.
constexpr std::size_t coarsening = 4;
constexpr std::size_t knots_in_reach = 7;

/// Each knot's bump is as wide as the distance to its second nearest.
std::vector<SmoothingBasis::Knot> with_widths(const std::vector<Point>& places) {
    std::vector<SmoothingBasis::Knot> knots;
    for (const Point& place : places) {
        std::vector<double> squares(places.size());
        std::ranges::transform(places, squares.begin(),
                               [&](const Point& other) { return squared_distance(place, other); });
        std::ranges::sort(squares);
        knots.push_back({place, 1 / squares[std::min<std::size_t>(2, squares.size() - 1)]});
    }
    return knots;
}

/// A bump is (1 + (distance / width)²)⁻³. Only the highest few are kept, less the height of the next, so that they are
/// continuous where those change.
void add_bumps(const std::vector<SmoothingBasis::Knot>& knots, const Point& place, std::size_t first,
               SmoothingBasis::Row& row) {
    std::array<std::pair<double, std::uint32_t>, knots_in_reach + 1> nearest{};
    nearest.fill({infinity, 0});
    for (std::uint32_t knot = 0; knot < knots.size(); ++knot) {
        std::pair entry{squared_distance(place, knots[knot].place) * knots[knot].sharpness, knot};
        if (entry.first >= nearest.back().first) continue;
        for (auto& kept : nearest) {
            if (entry.first < kept.first) std::swap(entry, kept);
        }
    }
    const auto height = [](double squared) { return 1 / (square(1 + squared) * (1 + squared)); };
    const double floor = 0.999 * height(nearest.back().first);
    const std::size_t count = std::min(knots.size(), knots_in_reach);
    double total = 0;
    for (const auto& [squared, knot] : std::span(nearest).first(count)) {
        row.columns.push_back(first + knot);
        total += row.values.emplace_back(height(squared) - floor);
    }
    for (double& value : std::span(row.values).last(count)) value /= total;
}

}  // namespace

double SmoothingBasis::Row::dot(std::span<const double> coefficients) const {
    double sum = 0;
    for (std::size_t k = 0; k < columns.size(); ++k) sum += values[k] * coefficients[columns[k]];
    return sum;
}

double SmoothingBasis::Row::form(std::span<const double> matrix, std::size_t size) const {
    double sum = 0;
    for (std::size_t k = 0; k < columns.size(); ++k) {
        const double* line = &matrix[columns[k] * size];
        double inner = values[k] * line[columns[k]] / 2;
        for (std::size_t other = 0; other < k; ++other) inner += values[other] * line[columns[other]];
        sum += values[k] * inner;
    }
    return 2 * sum;
}

SmoothingBasis::SmoothingBasis(const std::vector<Point>& places, const WeightCovariates& covariates)
    : terms_(WeightTerms::of(covariates)) {
    constexpr std::size_t most_sites = 3000;
    const std::vector<Point> all_sites = distinct_places(places);
    const std::vector<Point> sites = select(all_sites, spread_indices(all_sites.size(), most_sites));
    Random random(0, Stream::folds);
    for (std::size_t count =
             std::min({places.size() / rows_to_a_knot, sites.size() / sites_to_a_knot, most_error_knots});
         count >= 2; count /= coarsening) {
        const std::vector<Point> knots = distinct_places(Blocks::over(sites, count, 1, random).centres);
        if (knots.size() < 2) break;
        block_ends_.push_back(size() + knots.size());
        knots_.push_back(with_widths(knots));
    }
    for (const CovariateTerms& each : terms_.covariates) block_ends_.push_back(size() + each.size());
}

void SmoothingBasis::evaluate(const Point& place, std::span<const double> covariates, Row& row) const {
    row.columns.assign(1, 0);
    row.values.assign(1, 1);
    for (std::size_t level = 0; level < knots_.size(); ++level)
        add_bumps(knots_[level], place, block_ends_[level], row);
    std::array<float, limits::weight_categories> terms{};
    for (std::size_t c = 0; c < covariates.size(); ++c) {
        const CovariateTerms& own = terms_.covariates[c];
        own.evaluate(covariates[c], std::span(terms).first(own.size()));
        for (std::size_t k = 0; k < own.size(); ++k) {
            row.columns.push_back(block_ends_[knots_.size() + c] + k);
            row.values.push_back(terms.at(k));
        }
    }
}

}  // namespace bsps
