#include "core/candidates/kriging/cholesky.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/candidates/kriging/cholesky.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>
#include <cmath>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, widest_doubles>;
constexpr std::size_t panel = 4;

struct Span {
    std::size_t begin;
    std::size_t end;
};

/// Matrices by columns, for out(r, c) −= Σ_k a(r, k) b(c, k). `out` and `a` have `rows` rows, and `b` is square.
struct Product {
    double* out;
    const double* a;
    const double* b;
    std::size_t rows;
    std::size_t size;
    bool lower_out;  ///< Only the lower triangle of `out` is wanted.
    bool upper_a;    ///< `a` is zero below its diagonal.
};

/// For one or two vectors of rows, and one panel of columns.
template <std::size_t vectors>
HWY_INLINE void subtract_tile(const Product& p, std::size_t row, std::size_t column, Span depth) {
    const Doubles d;
    const std::size_t lanes = hn::Lanes(d);
    hn::Vec<Doubles> sums[vectors][panel];  // NOLINT(*-avoid-c-arrays): a vector type loses its alignment in a template
    for (std::size_t v = 0; v < vectors; ++v) {
        for (std::size_t c = 0; c < panel; ++c) sums[v][c] = hn::Zero(d);
    }
    for (std::size_t k = depth.begin; k < depth.end; ++k) {
        for (std::size_t v = 0; v < vectors; ++v) {
            const auto left = hn::LoadU(d, p.a + k * p.rows + row + v * lanes);
            for (std::size_t c = 0; c < panel; ++c)
                sums[v][c] = hn::MulAdd(left, hn::Set(d, p.b[k * p.size + column + c]), sums[v][c]);
        }
    }
    for (std::size_t v = 0; v < vectors; ++v) {
        for (std::size_t c = 0; c < panel; ++c) {
            double* out = p.out + (column + c) * p.rows + row + v * lanes;
            hn::StoreU(hn::Sub(hn::LoadU(d, out), sums[v][c]), d, out);
        }
    }
}

void subtract(const Product& p, Span columns, Span depth) {
    constexpr std::size_t cached_depth = 96;
    const std::size_t lanes = hn::Lanes(Doubles());
    const std::size_t first_row = p.lower_out ? columns.begin / widest_doubles * widest_doubles : 0;
    for (std::size_t from = depth.begin; from < depth.end; from += cached_depth) {
        for (std::size_t row = first_row; row < p.rows; row += 2 * lanes) {
            const Span part{std::max(from, p.upper_a ? row : 0), std::min(from + cached_depth, depth.end)};
            if (part.begin >= part.end) break;
            const std::size_t end = p.lower_out ? std::min(columns.end, row + 2 * lanes) : columns.end;
            for (std::size_t column = columns.begin; column < end; column += panel)
                row + lanes < p.rows ? subtract_tile<2>(p, row, column, part) : subtract_tile<1>(p, row, column, part);
        }
    }
}

/// Divides one panel of `out` by the transpose of its diagonal block of `b`, which is first factored if it is `out`'s.
bool divide_panel(const Product& p, std::size_t first) {
    std::array<std::array<double, panel>, panel> block{};
    std::array<double, panel> inverses{};
    for (std::size_t c = 0; c < panel; ++c) {
        for (std::size_t r = c; r < panel; ++r) {
            block[r][c] = p.b[(first + c) * p.size + first + r];
            for (std::size_t k = 0; k < c && p.lower_out; ++k) block[r][c] -= block[r][k] * block[c][k];
        }
        if (!(block[c][c] > 0) || std::isinf(block[c][c])) return false;
        inverses[c] = 1 / (p.lower_out ? std::sqrt(block[c][c]) : block[c][c]);
        for (std::size_t r = c; r < panel && p.lower_out; ++r) block[r][c] *= inverses[c];
    }
    const Doubles d;
    const std::size_t end = p.upper_a ? first + panel : p.rows;
    for (std::size_t row = p.lower_out ? first / widest_doubles * widest_doubles : 0; row < end; row += hn::Lanes(d)) {
        double* out = p.out + first * p.rows + row;
        for (std::size_t c = 0; c < panel; ++c) {
            auto value = hn::LoadU(d, out + c * p.rows);
            for (std::size_t k = 0; k < c; ++k)
                value = hn::NegMulAdd(hn::LoadU(d, out + k * p.rows), hn::Set(d, block[c][k]), value);
            hn::StoreU(hn::Mul(value, hn::Set(d, inverses[c])), d, out + c * p.rows);
        }
    }
    return true;
}

/// Halving the columns keeps most of the work in the cache (Gustavson, 1997).
bool eliminate(const Product& p, Span columns) {  // NOLINT(misc-no-recursion)
    if (columns.end - columns.begin == panel) return divide_panel(p, columns.begin);
    const std::size_t middle = columns.begin + round_up((columns.end - columns.begin) / 2, panel);
    if (!eliminate(p, {columns.begin, middle})) return false;
    subtract(p, {middle, columns.end}, {columns.begin, middle});
    return eliminate(p, {middle, columns.end});
}

bool factor_any(double* matrix, std::size_t size) {
    return eliminate({matrix, matrix, matrix, size, size, true, false}, {0, size});
}

void divide_any(double* matrix, std::size_t rows, bool upper, const double* factor, std::size_t size) {
    eliminate({matrix, matrix, factor, rows, size, false, upper}, {0, size});
}

void subtract_square_any(double* lower, const double* upper, std::size_t size) {
    subtract({lower, upper, upper, size, size, true, true}, {0, size}, {0, size});
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

HWY_EXPORT(factor_any);
HWY_EXPORT(divide_any);
HWY_EXPORT(subtract_square_any);

Cholesky::Cholesky(const Eigen::MatrixXd& matrix) : size_(matrix.cols()) {
    const std::size_t padded = round_up(std::max<std::size_t>(size_, 1), widest_doubles);
    factor_.setZero(padded, padded);
    factor_.diagonal().setOnes();
    for (Eigen::Index c = 0; c < size_; ++c) std::copy_n(&matrix(c, c), size_ - c, &factor_(c, c));
    positive_ = HWY_DYNAMIC_DISPATCH(factor_any)(factor_.data(), padded);
}

Eigen::VectorXd Cholesky::whiten(const Eigen::VectorXd& x) const {
    return factor_.topLeftCorner(size_, size_).triangularView<Eigen::Lower>().solve(x.head(size_));
}

Eigen::MatrixXd Cholesky::whiten_rows(const Eigen::MatrixXd& rows) const {
    Eigen::MatrixXd result = Eigen::MatrixXd::Zero(round_up(rows.rows(), widest_doubles), factor_.cols());
    result.topLeftCorner(rows.rows(), size_) = rows;
    HWY_DYNAMIC_DISPATCH(divide_any)(result.data(), result.rows(), false, factor_.data(), factor_.cols());
    return result.topLeftCorner(rows.rows(), size_);
}

Eigen::VectorXd Cholesky::solve(const Eigen::VectorXd& x) const {
    return factor_.topLeftCorner(size_, size_).transpose().triangularView<Eigen::Upper>().solve(whiten(x));
}

Eigen::MatrixXd Cholesky::inverse() const {
    const Eigen::Index padded = factor_.cols();
    Eigen::MatrixXd root = Eigen::MatrixXd::Identity(padded, padded);
    HWY_DYNAMIC_DISPATCH(divide_any)(root.data(), padded, true, factor_.data(), padded);
    Eigen::MatrixXd negative = Eigen::MatrixXd::Zero(padded, padded);
    HWY_DYNAMIC_DISPATCH(subtract_square_any)(negative.data(), root.data(), padded);
    return (-negative.topLeftCorner(size_, size_)).triangularView<Eigen::Lower>();
}

}  // namespace bsps
#endif
