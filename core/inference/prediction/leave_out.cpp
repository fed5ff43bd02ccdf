#include "core/inference/prediction/leave_out.h"

#include <Eigen/QR>

namespace bsps {

namespace {

/// v comes from a few hundred draws, so v W is too rough to be trusted nearer to 1 than this.
constexpr double highest_leverage = 0.9;

constexpr std::size_t draws_per_column = 4;

}  // namespace

SteadyVariance::SteadyVariance(const Posterior& posterior)
    : draws_(posterior.hyper.size()), centre_(posterior.scaling.centre) {
    const std::size_t surfaces = posterior.surfaces();
    Eigen::MatrixXd columns(draws_, surfaces + 5);
    for (std::size_t s = 0; s < draws_; ++s) {
        const Hyper& hyper = posterior.hyper[s];
        columns.row(s).head(5) << hyper.noise(), hyper.local_noise(), hyper.stated(), hyper.range(0),
            1 / (1 + square(hyper.tail()));
        for (std::size_t j = 0; j < surfaces; ++j) columns(s, 5 + j) = hyper.variance(j);
    }
    columns = columns.cwiseSqrt();
    columns.rowwise() -= columns.row(0).eval();  // so that one which is fixed becomes exactly zero
    columns.rowwise() -= columns.colwise().mean();
    const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factor(columns);
    if (columns.isZero(0) || draws_ < draws_per_column * factor.rank()) return;
    const Eigen::MatrixXd basis = factor.householderQ() * Eigen::MatrixXd::Identity(draws_, factor.rank());
    basis_.assign(basis.data(), basis.data() + basis.size());
}

double SteadyVariance::share(const Probe& probe, std::span<const double> means) const {
    if (basis_.empty()) return 1;
    Eigen::VectorXf links(draws_);
    for (std::size_t s = 0; s < draws_; ++s) {
        double link = probe.draw(0, s) - probe.mean(0);
        for (std::size_t j = 1; j <= means.size(); ++j)
            link += (means[j - 1] - centre_) * (probe.draw(j, s) - probe.mean(j));
        links[s] = link;
    }
    const Eigen::Map<const Eigen::MatrixXf> basis(basis_.data(), draws_, basis_.size() / draws_);
    const double unexplained = 1 - (basis.transpose() * links).squaredNorm() / links.squaredNorm();
    // Any column explains a little by chance.
    return std::isfinite(unexplained) ? unexplained * (draws_ - 1) / (draws_ - 1 - basis.cols()) : 1;
}

Prediction leave_out(Prediction fitted, double response, double weight, double power, Family family,
                     const Hyper& hyper) {
    Working row{0, 0};
    for (const QuadratureNode& node : normal_quadrature()) {
        const double link = fitted.location + std::sqrt(fitted.normal_variance) * node.position;
        Loss loss = family->fitted_loss(response, link, hyper);
        loss = {weight * loss.value, weight * loss.slope, weight * loss.curvature};
        // The noise of a continuous response is all of its likelihood. Otherwise it soaks up part of the row's pull.
        double share = 1 / (family->additive ? fitted.noise_variance : 1 + loss.curvature * fitted.noise_variance);
        if (const double tail = hyper.tail(); tail > 0) {
            const double misfit = square(loss.slope) * share;
            share *= (tail + 1) / (tail - 2 + misfit);
            loss.curvature = (tail - 2 - misfit) / (tail - 2 + misfit);
        }
        row.weight += node.weight * power * share * loss.curvature;
        row.pull -= node.weight * power * share * loss.slope;
    }
    fitted.normal_variance /= 1 - std::min(fitted.normal_variance * row.weight, highest_leverage);
    fitted.location -= fitted.normal_variance * row.pull;
    return fitted;
}

}  // namespace bsps
