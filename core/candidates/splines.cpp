#include "core/candidates/splines.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <array>

#include "core/base/checks.h"

namespace bsps {
namespace {

/// The cell under a position in cell units, and the four B-splines that are not zero there.
std::pair<std::size_t, std::array<double, 4>> b_splines(double position, std::size_t cells) {
    position = std::clamp<double>(position, 0, cells);
    const std::size_t cell = std::min(static_cast<std::size_t>(position), cells - 1);
    const double t = position - cell;
    const double s = 1 - t;
    return {cell, {s * s * s / 6, (3 * t * t * (t - 2) + 4) / 6, (3 * s * s * (s - 2) + 4) / 6, t * t * t / 6}};
}

}  // namespace

CubicSpline::CubicSpline(std::vector<double> knots) : knots_(std::move(knots)) {
    const std::size_t size = knots_.size();
    Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(size - 2, size);
    Eigen::MatrixXd overlap = Eigen::MatrixXd::Zero(size - 2, size - 2);
    for (std::size_t i = 0; i + 2 < size; ++i) {
        const double left = knots_[i + 1] - knots_[i];
        const double right = knots_[i + 2] - knots_[i + 1];
        slopes(i, i) = 1 / left;
        slopes(i, i + 1) = -1 / left - 1 / right;
        slopes(i, i + 2) = 1 / right;
        overlap(i, i) = (left + right) / 3;
        if (i + 3 < size) overlap(i, i + 1) = overlap(i + 1, i) = right / 6;
    }
    const Eigen::MatrixXd inner = checked(overlap.llt(), "a model's regression").solve(slopes);
    curvature_ = Eigen::MatrixXd::Zero(size, size);
    curvature_.middleRows(1, size - 2) = inner;
    penalty_ = slopes.transpose() * inner;
}

void CubicSpline::evaluate(double x, std::size_t first_column, SparseRow& row) const {
    const std::size_t left = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, x) - knots_.begin() - 1;
    const double width = knots_[left + 1] - knots_[left];
    const double t = (x - knots_[left]) / width;
    // s³ - s inside the interval, continued by its tangents.
    const auto bend = [&](double s) {
        const double inside = std::clamp(s, 0.0, 1.0);
        return (inside * inside * inside - inside + (3 * inside * inside - 1) * (s - inside)) * width * width / 6;
    };
    const double left_bend = bend(1 - t);
    const double right_bend = bend(t);
    const std::size_t start = row.value.size();
    for (std::size_t k = 0; k < knots_.size(); ++k)
        row.add(first_column + k, left_bend * curvature_(left, k) + right_bend * curvature_(left + 1, k));
    row.value[start + left] += 1 - t;
    row.value[start + left + 1] += t;
}

void SurfaceSpline::evaluate(double x, double y, std::size_t first_column, SparseRow& row) const {
    const auto [left, across] = b_splines((x - west) / cell, columns);
    const auto [bottom, up] = b_splines((y - south) / cell, rows);
    for (std::size_t b = 0; b < 4; ++b) {
        for (std::size_t a = 0; a < 4; ++a)
            row.add(first_column + (bottom + b) * (columns + 3) + left + a, across[a] * up[b]);
    }
}

Eigen::MatrixXd SurfaceSpline::penalty() const {
    Eigen::MatrixXd result = Eigen::MatrixXd::Zero(size(), size());
    const std::size_t width = columns + 3;
    const auto add = [&](double weight, std::initializer_list<std::pair<std::size_t, double>> difference) {
        for (const auto& [a, first] : difference) {
            for (const auto& [b, second] : difference) result(a, b) += weight * first * second;
        }
    };
    for (std::size_t i = 0; i < size(); ++i) {
        if (i % width + 2 < width) add(1, {{i, 1}, {i + 1, -2}, {i + 2, 1}});
        if (i + 2 * width < size()) add(1, {{i, 1}, {i + width, -2}, {i + 2 * width, 1}});
        if (i % width + 1 < width && i + width < size())
            add(2, {{i, 1}, {i + 1, -1}, {i + width, -1}, {i + width + 1, 1}});
    }
    return result;
}

}  // namespace bsps
