#include "core/candidates/design.h"

#include <algorithm>

#include "core/base/error.h"

namespace bsps {
namespace {

constexpr std::size_t spline_knots = 10;
constexpr std::size_t most_columns = 3000;

const std::vector<double>& values_of(const Frame& frame, std::size_t variable) {
    if (variable < frame.variables.size()) return frame.variables[variable].values;
    return variable == frame.variables.size() ? frame.east : frame.north;
}

SurfaceSpline surface_over(const Sample& sample) {
    const auto [west, east] = std::ranges::minmax(select(sample.frame->east, sample.rows));
    const auto [south, north] = std::ranges::minmax(select(sample.frame->north, sample.rows));
    const double cells = std::clamp(sample.size() / 15.0, 4.0, 200.0);
    const double cell =
        std::max(std::sqrt((east - west) * (north - south) / cells), std::max(east - west, north - south) / 40);
    if (!(cell > 0)) return {};
    const auto count = [&](double length) { return static_cast<std::size_t>(std::max(1.0, std::ceil(length / cell))); };
    return {west, south, cell, count(east - west), count(north - south)};
}

}  // namespace

void describe(Archive& archive, Design::Block& block) {
    archive("variable", block.variable)("centre", block.centre)("scale", block.scale)("degree", block.degree);
    archive("knots", block.knots)("shares", block.shares)("flags_missing", block.flags_missing);
}

void describe(Archive& archive, Design& design) {
    SurfaceSpline& surface = design.surface_;
    archive("blocks", design.blocks_)("west", surface.west)("south", surface.south)("cell", surface.cell)(
        "columns", surface.columns)("rows", surface.rows);
    if (archive.loading()) design.index_blocks();
}

Design::Design(const Sample& sample, Basis basis) {
    const Frame& frame = *sample.frame;
    const bool smooth_location = frame.location && (basis == Basis::splines || frame.smooth_location);
    for (std::size_t v = 0; v < frame.variables.size() + (frame.location && !smooth_location ? 2 : 0); ++v)
        add_block(sample, v, basis);
    if (smooth_location) surface_ = surface_over(sample);
    index_blocks();
    if (columns_ > most_columns)
        refuse(
            "A model would have {} coefficients, and the limit is {}. Drop a covariate with many categories, or use it "
            "as the group.",
            columns_, most_columns);
}

void Design::add_block(const Sample& sample, std::size_t variable, Basis basis) {
    const Frame& frame = *sample.frame;
    std::vector<double> values = select(values_of(frame, variable), sample.rows);
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty() || std::ranges::min(values) == std::ranges::max(values)) return;
    Block& block = blocks_.emplace_back(Block{.variable = variable});
    const bool own = variable < frame.variables.size();
    if (own && frame.variables[variable].levels > 0) {
        block.shares.resize(frame.variables[variable].levels);
        for (const double level : values) block.shares[static_cast<std::size_t>(level)] += 1.0 / values.size();
        return;
    }
    block.centre = mean(values);
    block.scale = std::sqrt(variance(values));
    block.flags_missing = values.size() < sample.size();
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if ((basis == Basis::splines || (own && frame.variables[variable].smooth)) && values.size() >= 5) {
        const std::size_t count = std::min(spline_knots, values.size());
        for (std::size_t k = 0; k < count; ++k)
            block.knots.push_back((quantile(values, k / (count - 1.0)) - block.centre) / block.scale);
    } else {
        block.degree = basis == Basis::quadratic && values.size() > 2 ? 2 : 1;
    }
}

void Design::index_blocks() {
    columns_ = 1 + surface_.size();
    splines_.assign(blocks_.size(), std::nullopt);
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
        columns_ += blocks_[b].width();
        if (!blocks_[b].knots.empty()) splines_[b].emplace(blocks_[b].knots);
    }
}

void Design::fill(const Frame& frame, std::size_t row, SparseRow& result) const {
    result.index.assign(1, 0);
    result.value.assign(1, 1);
    std::size_t column = 1;
    for (std::size_t b = 0; b < blocks_.size(); column += blocks_[b++].width()) {
        const Block& block = blocks_[b];
        const double raw = values_of(frame, block.variable)[row];
        const double value = std::isnan(raw) ? 0 : (raw - block.centre) / block.scale;
        if (!block.shares.empty() && !std::isnan(raw) && block.shares[static_cast<std::size_t>(raw)] > 0) {
            result.add(column + static_cast<std::size_t>(raw), 1);
            continue;
        }
        for (std::size_t level = 0; level < block.shares.size(); ++level)
            result.add(column + level, block.shares[level]);
        if (const std::optional<CubicSpline>& spline = splines_[b]) spline->evaluate(value, column, result);
        if (block.degree >= 1) result.add(column, value);
        if (block.degree == 2) result.add(column + 1, value * value);
        if (block.flags_missing && std::isnan(raw)) result.add(column + block.width() - 1, 1);
    }
    if (surface_.size() > 0) surface_.evaluate(frame.east[row], frame.north[row], column, result);
}

Eigen::MatrixXd Design::dense(const Frame& frame, const Rows& rows) const {
    Eigen::MatrixXd result = Eigen::MatrixXd::Zero(columns_, rows.size());
    SparseRow entries;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        fill(frame, rows[i], entries);
        for (std::size_t k = 0; k < entries.index.size(); ++k) result(entries.index[k], i) = entries.value[k];
    }
    return result;
}

std::vector<Penalty> Design::penalties() const {
    std::vector<Penalty> result;
    std::size_t column = 1;
    for (std::size_t b = 0; b < blocks_.size(); column += blocks_[b++].width()) {
        if (const std::optional<CubicSpline>& spline = splines_[b])
            result.push_back({column, spline->penalty(), blocks_[b].knots.size() - 2});
    }
    if (surface_.size() > 0) result.push_back({column, surface_.penalty(), surface_.size() - 3});
    return result;
}

}  // namespace bsps
