#include "core/inference/density/site_effects.h"

#include <Eigen/Eigenvalues>

#include "core/base/checks.h"
#include "core/inference/density/effect_basis.h"
#include "core/inference/density/kernels.h"

namespace bsps {
namespace {

using EffectVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kernels::widest>;
using EffectArray = Eigen::Array<double, Eigen::Dynamic, 1, 0, kernels::widest>;
using Square = Eigen::Map<const Eigen::MatrixXd>;

}  // namespace

/// A view of one site's numbers, with P and D at some hyperparameters.
struct SiteEffects::Site {
    Eigen::Index width;
    std::size_t first_row;
    Eigen::Index rows;
    Eigen::Map<const Eigen::MatrixXf> loadings;  ///< A row of x for each row.
    Eigen::Map<const Eigen::VectorXf> information;
    Square root;
    Eigen::Map<const Eigen::ArrayXd> sds;  ///< s.
    EffectArray kept;
    EffectArray precision;
    EffectArray stretch;

    Site(const SiteEffects& all, std::size_t index, const Hyper& hyper)
        : width(all.width_),
          first_row(all.problem_.first_row[all.problem_.model.repeated_sites[index]]),
          rows((all.first_loading_[index + 1] - all.first_loading_[index]) / width),
          loadings(&all.loadings_[all.first_loading_[index]], rows, width),
          information(&all.information_[first_row], rows),
          root(&all.roots_[index * width * width], width, width),
          sds(&all.sds_[index * width], width),
          kept(root.colwise().squaredNorm()) {
        const EffectArray ratio = EffectArray::NullaryExpr(width, [&](Eigen::Index k) {
            return hyper.site_variance(kind_of_effect(k)) / all.reference_variances_[k];
        });
        precision = (kept + (1 - kept) * ratio).inverse();
        stretch = (ratio * precision).sqrt();
    }

    /// s Σ values x, over the rows.
    template <class Values>
    EffectArray gather(const Values& values) const {
        return sds * EffectArray::NullaryExpr(width, [&](Eigen::Index k) { return loadings.col(k).dot(values); });
    }
    EffectArray times_root(const EffectArray& values) const { return EffectVector(root.lazyProduct(values.matrix())); }
    EffectArray pull(const double* constant, const float* links) const {
        const EffectArray seen = gather(information.cwiseProduct(Eigen::VectorXf::Map(links, rows)));
        return times_root(times_root(EffectArray::Map(constant, width) - seen));
    }
    EffectArray innovation(const EffectArray& own_pull, const float* position) const {
        return stretch * own_pull + times_root(Eigen::ArrayXf::Map(position, width).cast<double>());
    }
};

SiteEffects::SiteEffects(const Problem& problem)
    : problem_(problem),
      width_(problem.surfaces()),
      reference_variances_(width_),
      sds_(problem.model.repeated_sites.size() * width_),
      first_loading_{0},
      roots_(problem.model.repeated_sites.size() * width_ * width_),
      pulls_(problem.model.repeated_sites.size() * width_) {
    const Eigen::MatrixXd basis = effect_basis(problem);
    const Eigen::MatrixXd inverse = basis.inverse();
    basis_.assign(basis.data(), basis.data() + basis.size());
    inverse_basis_.assign(inverse.data(), inverse.data() + inverse.size());
    for (const std::size_t site : problem.model.repeated_sites) {
        for (std::size_t k = 0; k < width_; ++k) {
            for (std::size_t row = problem.first_row[site]; row < problem.first_row[site + 1]; ++row)
                loadings_.push_back(basis.col(k).dot(
                    EffectVector::NullaryExpr(width_, [&](Eigen::Index j) { return problem.mean(j, row); })));
        }
        first_loading_.push_back(loadings_.size());
        dampings_.push_back(problem.share_damping(site));
    }
}

void SiteEffects::refit(const Draw& centre, std::span<const float> information) {
    information_ = information;
    for (std::size_t k = 0; k < width_; ++k) reference_variances_[k] = centre.hyper.site_variance(kind_of_effect(k));
    for (std::size_t at = 0; at < size(); at += width_) {
        const double damping = dampings_[at / width_];
        for (std::size_t k = 0; k < width_; ++k)
            sds_[at + k] = std::sqrt(reference_variances_[k] * (kind_of_effect(k) == site_shares ? damping : 1));
        const Site site(*this, at / width_, centre.hyper);
        const Eigen::MatrixXd scaled = site.loadings.cast<double>() * site.sds.matrix().asDiagonal();
        const Eigen::MatrixXd precision = Eigen::MatrixXd::Identity(width_, width_) +
                                          scaled.transpose() * site.information.cast<double>().asDiagonal() * scaled;
        const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(precision);
        Eigen::MatrixXd::Map(&roots_[at * width_], width_, width_) =
            checked(solver, "the information about a site's weights").operatorInverseSqrt();
        const Eigen::VectorXf links = Eigen::VectorXf::NullaryExpr(
            site.rows, [&](Eigen::Index i) { return problem_.link(centre, site.first_row + i); });
        const EffectArray effects =
            Square(inverse_basis_.data(), width_, width_) *
            Eigen::VectorXf::Map(&centre.surfaces[problem_.first_effect() + at], width_).cast<double>();
        EffectArray::Map(&pulls_[at], width_) =
            (precision * (effects / site.sds).matrix()).array() + site.gather(site.information.cwiseProduct(links));
    }
}

void SiteEffects::position_of(const Draw& draw, float* position) const {
    for (std::size_t at = 0; at < size(); at += width_) {
        const Site site(*this, at / width_, draw.hyper);
        const Eigen::VectorXf links = Eigen::VectorXf::NullaryExpr(
            site.rows, [&](Eigen::Index i) { return problem_.link(draw, site.first_row + i); });
        const EffectArray effects =
            Square(inverse_basis_.data(), width_, width_) *
            Eigen::VectorXf::Map(&draw.surfaces[problem_.first_effect() + at], width_).cast<double>();
        const Eigen::VectorXd rooted =
            effects / (site.sds * site.stretch) - site.stretch * site.pull(&pulls_[at], links.data());
        Eigen::VectorXf::Map(position + at, width_) = (Eigen::MatrixXd(site.root).inverse() * rooted).cast<float>();
    }
}

/// Integrating the effects out leaves the information of rows whose means are B′⁻¹ R s x / s.
float SiteEffects::discount(std::size_t row, float* means) const {
    const std::optional<std::size_t> index = problem_.model.effect_of(problem_.site_of_row[row]);
    if (!index) return information_[row];
    const std::size_t rows = (first_loading_[*index + 1] - first_loading_[*index]) / width_;
    const float* own = &loadings_[first_loading_[*index] + row - problem_.first_row[problem_.site_of_row[row]]];
    const double* sds = &sds_[*index * width_];
    const EffectVector scaled =
        EffectVector::NullaryExpr(width_, [&](Eigen::Index k) { return sds[k] * own[k * rows]; });
    const EffectVector shrunk = Square(&roots_[*index * width_ * width_], width_, width_)
                                    .lazyProduct(scaled)
                                    .cwiseQuotient(EffectVector::Map(sds, width_));
    const Square inverse_basis(inverse_basis_.data(), width_, width_);
    const auto left = inverse_basis.transpose().lazyProduct(shrunk);
    // The callers take the intercept's factor for 1.
    const double of_intercept =
        std::copysign(std::max(std::abs(left.coeff(0)), 1e-4 * left.norm() + 1e-15), left.coeff(0));
    for (std::size_t j = 1; j < width_; ++j) means[j] = left.coeff(j) / of_intercept;
    return information_[row] * square(of_intercept);
}

void SiteEffects::forward(const Hyper& hyper, const float* position, float* links, State& state) const {
    state.added.resize(size());
    state.pulls.resize(size());
    for (std::size_t at = 0; at < size(); at += width_) {
        const Site site(*this, at / width_, hyper);
        const EffectArray pull = site.pull(&pulls_[at], links + site.first_row);
        const EffectVector effects = site.sds * site.stretch * site.innovation(pull, position + at);
        for (std::size_t k = 0; k < width_; ++k)
            Eigen::VectorXf::Map(links + site.first_row, site.rows) +=
                static_cast<float>(effects[k]) * site.loadings.col(k);
        EffectArray::Map(&state.pulls[at], width_) = pull;
        Eigen::VectorXf::Map(&state.added[at], width_) =
            Square(basis_.data(), width_, width_).lazyProduct(effects).cast<float>();
    }
}

/// The prior and the Jacobian come to (log P − P z²) / 2, and the gradients are those of a site's surfaces in
/// docs/explanation/derivations.md, with the adjoint Σ (by link) x.
double SiteEffects::backward(const Hyper& hyper, const float* position, const State& state, float* by_link,
                             float* gradient, Hyper& by_value) const {
    double log_density = 0;
    for (std::size_t at = 0; at < size(); at += width_) {
        const Site site(*this, at / width_, hyper);
        auto by_links = Eigen::VectorXf::Map(by_link + site.first_row, site.rows);
        const EffectArray pull = EffectArray::Map(&state.pulls[at], width_);
        const EffectArray z = site.innovation(pull, position + at);
        const EffectArray from_rows = site.stretch * site.gather(by_links);
        const EffectArray by_z = from_rows - site.precision * z;
        const EffectArray by_pull = site.stretch * by_z;
        const EffectArray by_seen = site.sds * site.times_root(site.times_root(by_pull));
        const EffectArray share = site.kept * site.precision;
        const EffectArray by_log_variance =
            (share * (z * from_rows + pull * by_pull) + (1 - share) * (site.precision * z.square() - 1)) / 2;
        Eigen::ArrayXf::Map(gradient + at, width_) = site.times_root(by_z).cast<float>();
        for (std::size_t k = 0; k < width_; ++k) {
            by_links -= static_cast<float>(by_seen[k]) * site.information.cwiseProduct(site.loadings.col(k));
            by_value.site_variance(kind_of_effect(k)) += by_log_variance[k] / hyper.site_variance(kind_of_effect(k));
        }
        log_density += (site.precision.log() - site.precision * z.square()).sum() / 2;
    }
    return log_density;
}

}  // namespace bsps
