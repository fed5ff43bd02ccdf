#include "core/inference/density/term_effects.h"

#include <Eigen/LU>

#include "core/inference/density/effect_basis.h"
#include "core/inference/density/kernels.h"
#include "core/inference/density/parts.h"

namespace bsps {
namespace {

static_assert(Parts::row_block == kernels::term_block);

Eigen::Map<const Eigen::ArrayXd> as_array(const std::vector<double>& values) {
    return {values.data(), std::ssize(values)};
}

Eigen::Map<const Eigen::MatrixXd> as_matrix(const std::vector<double>& values, std::size_t rows) {
    return {values.data(), static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(values.size() / rows)};
}

std::vector<double> as_vector(const Eigen::ArrayXd& values) {
    return {values.begin(), values.end()};
}

/// Where a row's entry lies among blocks that have `columns` columns each.
std::size_t blocked(std::size_t row, std::size_t column, std::size_t columns) {
    return (row / kernels::term_block * columns + column) * kernels::term_block + row % kernels::term_block;
}

}  // namespace

TermEffects::TermEffects(const Problem& problem, std::size_t offset)
    : problem_(problem), offset_(offset), width_(problem.surfaces()) {
    const WeightTerms& all = problem.model.terms;
    const std::size_t count = all.size();
    if (count == 0) return;
    const Eigen::MatrixXd basis = effect_basis(problem);
    basis_.assign(basis.data(), basis.data() + basis.size());
    for (std::size_t c = 0; c < all.covariates.size(); ++c) {
        for (std::size_t part = 0; part < all.covariates[c].size() * width_; ++part)
            hyperparameter_.push_back(problem.model.priors.term_position(c, kind_of_effect(part % width_)));
    }
    sds_ = reference_ = kept_ = std::vector<double>(count * width_);
    terms_.resize(round_up(problem.rows(), kernels::term_block) * count);
    factors_.resize(round_up(problem.rows(), kernels::term_block) * width_);
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        for (std::size_t k = 0; k < count; ++k) terms_[blocked(row, k, count)] = problem.terms[row * count + k];
        for (std::size_t j = 0; j < width_; ++j) factors_[blocked(row, j, width_)] = problem.mean(j, row);
    }
}

/// x.
std::vector<double> TermEffects::parts_of(const Draw& draw) const {
    const Eigen::MatrixXd coefficients =
        Eigen::MatrixXf::Map(&draw.surfaces[problem_.first_term()], width_, size() / width_).cast<double>();
    const Eigen::MatrixXd parts = Eigen::MatrixXd(as_matrix(basis_, width_)).partialPivLu().solve(coefficients);
    return as_vector(parts.reshaped().array() / as_array(sds_));
}

void TermEffects::refit(const Draw& centre) {
    if (size() == 0) return;
    for (std::size_t i = 0; i < size(); ++i) sds_[i] = std::sqrt(centre.hyper.values[hyperparameter_[i]]);
    reference_ = parts_of(centre);
    reshape({.root = as_vector(Eigen::MatrixXd::Identity(size(), size()).reshaped())});
}

void TermEffects::reshape(Shape shape) {
    shape_ = std::move(shape);
    kept_ = as_vector(as_matrix(shape_.root, size()).rowwise().squaredNorm().cwiseMin(1.0));
}

std::vector<double> TermEffects::conditional_sds(std::span<const float> information) const {
    constexpr std::size_t most_rows = 2000;  // only their order of magnitude matters
    const std::size_t count = size() / width_;
    const std::vector<std::size_t> rows = spread_indices(problem_.rows(), most_rows);
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(width_, count);
    Eigen::VectorXd means(width_);
    for (const std::size_t row : rows) {
        for (std::size_t j = 0; j < width_; ++j) means[j] = problem_.mean(j, row);
        const Eigen::VectorXd loadings = as_matrix(basis_, width_).transpose().lazyProduct(means);
        for (std::size_t k = 0; k < count; ++k)
            sums.col(k) += information[row] * square(problem_.terms[row * count + k]) * loadings.cwiseAbs2();
    }
    sums *= static_cast<double>(problem_.rows()) / rows.size();
    return as_vector((1 + sums.reshaped().array() * as_array(sds_).square()).rsqrt());
}

void TermEffects::set_stretch(const Hyper& hyper, State& state) const {
    state.precision.resize(size());
    state.stretch.resize(size());
    for (std::size_t i = 0; i < size(); ++i) {
        const double ratio = hyper.values[hyperparameter_[i]] / square(sds_[i]);
        state.precision[i] = 1 / (kept_[i] + (1 - kept_[i]) * ratio);
        state.stretch[i] = std::sqrt(ratio * state.precision[i]);
    }
}

void TermEffects::position_of(const Draw& draw, Floats& field) const {
    if (size() == 0) return;
    State state;
    set_stretch(draw.hyper, state);
    state.innovation = as_vector(as_array(parts_of(draw)) / as_array(state.stretch));
    Floats sheared(field.size());
    shear(state, sheared);
    kernels::add_scaled(field.size(), -1, sheared.data(), field.data());
    const Eigen::VectorXd rooted = as_array(state.innovation) - as_array(state.stretch) * as_array(reference_);
    Eigen::VectorXf::Map(&field[offset_], size()) =
        Eigen::MatrixXd(as_matrix(shape_.root, size())).partialPivLu().solve(rooted).cast<float>();
}

void TermEffects::forward(const Hyper& hyper, const Floats& field, State& state) const {
    if (size() == 0) return;
    set_stretch(hyper, state);
    const Eigen::VectorXd position = Eigen::VectorXf::Map(&field[offset_], size()).cast<double>();
    const Eigen::VectorXd scattered = as_matrix(shape_.root, size()) * position;
    state.innovation = as_vector(as_array(state.stretch) * as_array(reference_) + scattered.array());
    const std::vector<double> parts = as_vector(as_array(sds_) * as_array(state.stretch) * as_array(state.innovation));
    state.coefficients.resize(size());
    Eigen::MatrixXf::Map(state.coefficients.data(), width_, size() / width_) =
        as_matrix(basis_, width_).lazyProduct(as_matrix(parts, width_)).cast<float>();
}

void TermEffects::shear(const State& state, Floats& field) const {
    if (!is_sheared()) return;
    const Eigen::VectorXd moved = as_array(state.stretch) * as_array(state.innovation) - as_array(reference_);
    const Eigen::VectorXd amplitudes = as_matrix(shape_.amplitudes, shape_.shears.size()) * moved;
    for (std::size_t r = 0; r < shape_.shears.size(); ++r)
        kernels::add_scaled(field.size(), amplitudes[r], shape_.shears[r].data(), field.data());
}

void TermEffects::add_to_links(const State& state, std::size_t begin, float* links) const {
    if (size() == 0) return;
    const std::size_t count = size() / width_;
    kernels::add_terms({count, width_, &terms_[begin * count], &factors_[begin * width_]}, state.coefficients.data(),
                       links);
}

void TermEffects::collect(std::size_t begin, const float* by_link, std::vector<double>& by_coefficient) const {
    if (size() == 0) return;
    const std::size_t count = size() / width_;
    by_coefficient.resize(size());
    kernels::collect_terms({count, width_, &terms_[begin * count], &factors_[begin * width_]}, by_link,
                           by_coefficient.data());
}

/// The formulas are those of a site's surfaces in docs/explanation/derivations.md, with a pull that is constant. The
/// gradient by x comes from the rows, and through the shear from the rest of the field.
double TermEffects::backward(const Hyper& hyper, const State& state, const std::vector<double>& by_coefficient,
                             Floats& gradient, Hyper& by_value) const {
    if (size() == 0) return 0;
    const Eigen::MatrixXd by_part =
        as_matrix(basis_, width_).transpose().lazyProduct(as_matrix(by_coefficient, width_));
    Eigen::ArrayXd by_x = by_part.reshaped().array() * as_array(sds_);
    for (std::size_t r = 0; r < shape_.shears.size(); ++r) {
        const double by_amplitude = kernels::dot(offset_, shape_.shears[r].data(), gradient.data());
        by_x += by_amplitude * as_matrix(shape_.amplitudes, shape_.shears.size()).row(r).transpose().array();
    }
    const auto z = as_array(state.innovation);
    const auto precision = as_array(state.precision);
    const Eigen::ArrayXd outward = as_array(state.stretch) * by_x;
    const Eigen::ArrayXd by_z = outward - precision * z;
    const Eigen::ArrayXd by_pull = as_array(state.stretch) * by_z;
    const Eigen::ArrayXd share = as_array(kept_) * precision;
    const Eigen::ArrayXd by_log_variance =
        (share * (z * outward + as_array(reference_) * by_pull) + (1 - share) * (precision * z.square() - 1)) / 2;
    const Eigen::VectorXd by_position = as_matrix(shape_.root, size()).transpose() * by_z.matrix();
    Eigen::VectorXf::Map(&gradient[offset_], size()) = by_position.cast<float>();
    for (std::size_t i = 0; i < size(); ++i)
        by_value.values[hyperparameter_[i]] += by_log_variance[i] / hyper.values[hyperparameter_[i]];
    return (precision.log() - precision * z.square()).sum() / 2;
}

}  // namespace bsps
