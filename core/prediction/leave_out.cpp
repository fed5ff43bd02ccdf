#include "core/prediction/leave_out.h"

#include <Eigen/QR>

#include <algorithm>

#include "core/base/checks.h"
#include "core/prediction/draw_kernels.h"
#include "core/prediction/typical_range.h"

namespace bsps {

namespace {

/// v comes from a few hundred draws, so v W is too rough to be trusted nearer to 1 than this.
constexpr double highest_leverage = 0.9;
/// Above this, kriging from the other sites has gained little, or ties a close pair more tightly than the fit did.
constexpr double highest_leverage_apart = 0.5;

constexpr std::size_t draws_per_column = 4;

/// Of a residual that is `noise` times a `mixture` of normals, plus one of the variance `extra`.
Working mixture_terms(double residual, const std::vector<QuadratureNode>& mixture, double noise, double extra) {
    const double least_precision = 1 / (noise * mixture.back().position + extra);
    double total = 0;
    double first = 0;
    double second = 0;
    for (const auto& [factor, chance] : mixture) {
        const double precision = 1 / (noise * factor + extra);
        const double density =
            chance * std::sqrt(precision) * std::exp(square(residual) * (least_precision - precision) / 2);
        total += density;
        first += density * precision;
        second += density * square(precision);
    }
    const double usual = first / total;
    return {usual - square(residual) * (second / total - square(usual)), residual * usual};
}

/// Of the variances and the noise over the kept draws. It has no columns if the draws are too few.
std::vector<float> hyper_basis(const Posterior& posterior) {
    const std::size_t draws = posterior.hyper.size();
    const std::size_t surfaces = posterior.surfaces();
    Eigen::MatrixXd columns(draws, surfaces + 3 + feature_count);
    for (std::size_t s = 0; s < draws; ++s) {
        const Hyper& hyper = posterior.hyper[s];
        columns.row(s).head(3) << hyper.noise(), hyper.range(0), 1 / (1 + square(hyper.tail()));
        for (std::size_t k = 0; k < feature_count; ++k) columns(s, 3 + k) = hyper.slope(k);
        for (std::size_t j = 0; j < surfaces; ++j) columns(s, 3 + feature_count + j) = hyper.variance(j);
    }
    columns = columns.array().sign() * columns.array().abs().sqrt();
    columns.rowwise() -= columns.row(0).eval();  // so that one which is fixed becomes exactly zero
    columns.rowwise() -= columns.colwise().mean();
    const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factor(columns);
    checked(factor, "the draws of the hyperparameters");
    if (columns.isZero(0) || draws < draws_per_column * factor.rank()) return {};
    const Eigen::MatrixXd basis = factor.householderQ() * Eigen::MatrixXd::Identity(draws, factor.rank());
    return {basis.data(), basis.data() + basis.size()};
}

}  // namespace

FittedLinks::FittedLinks(const Kriger& kriger, std::vector<Point> places)
    : posterior_(kriger.posterior()),
      mean_hyper_(kriger.mean_hyper()),
      places_(std::move(places)),
      index_(posterior_.sites),
      range_{{typical_range(posterior_, 0)}},
      level_deviations_(posterior_.padded_draws()),
      basis_(hyper_basis(posterior_)) {
    std::ranges::sort(places_);
    for (std::size_t s = 0; s < posterior_.hyper.size(); ++s)
        level_deviations_[s] = posterior_.hyper[s].level(0) - mean_hyper_.level(0);
}

/// Where the noise is small, the intercept all but passes through a site's only row. Then v W is near 1, and neither
/// is known well enough. So the intercept is kriged from the other sites instead, on which that row has little hold.
FittedLinks::Link FittedLinks::at(const Point& place, const LocalPosterior& local, const RowForecasts& row,
                                  const Prediction& fitted) const {
    const auto complete = [&](Link link, Floats deviations, std::size_t first_surface) {
        local.add_link_deviations(row, first_surface, deviations.data());
        link.fitted.normal_variance = steady_variance(deviations);
        return link;
    };
    const Floats zeros(posterior_.padded_draws());
    if (posterior_.model.family->additive && std::ranges::equal_range(places_, place).size() == 1) {
        Link apart{fitted};
        Floats deviations = zeros;
        krige_intercept(place, apart, deviations);
        apart = complete(apart, std::move(deviations), 1);
        const double noise = posterior_.model.family->observed(fitted, posterior_.model.scaling).noise_variance;
        if (apart.fitted.normal_variance < highest_leverage_apart * (noise + apart.own)) return apart;
    }
    return complete({fitted}, zeros, 0);
}

/// Moves `link` to the kriged mean, and sets the draws' `deviations` from that.
void FittedLinks::krige_intercept(const Point& place, Link& link, Floats& deviations) const {
    constexpr std::size_t most = Conditioner::usual_count;
    std::array<std::uint32_t, most + 1> found{};  // the site itself comes first
    std::array<double, most + 1> squared_distances{};
    const auto others = std::span(found).subspan(1, index_.nearest(place, found, squared_distances) - 1);
    Conditioner conditioner(range_, posterior_.model.kernel);
    conditioner.solve(place, posterior_.sites, others);

    const double unit = posterior_.model.scaling.scale;
    const double level = mean_hyper_.level(0);
    std::array<const std::int8_t*, most> sources{};
    std::array<float, most> scales{};
    double to_level = 1;
    link.fitted.location -= unit * (posterior_.mean[found[0] * posterior_.surfaces()] - level);
    for (std::size_t k = 0; k < others.size(); ++k) {
        const std::size_t entry = others[k] * posterior_.surfaces();
        const double weight = conditioner.weight(k, 0);
        link.fitted.location += unit * weight * (posterior_.mean[entry] - level);
        to_level -= weight;
        sources[k] = &posterior_.deviations[entry * deviations.size()];
        scales[k] = unit * weight * posterior_.sd[entry] / Posterior::deviation_unit;
    }
    link.own = square(unit) * mean_hyper_.variance(0) * conditioner.variance(0);
    kernels::blend_draws(deviations.size(), level_deviations_.data(), unit * to_level, others.size(), sources.data(),
                         scales.data(), deviations.data());
}

/// Without the part that follows the variances and the noise from draw to draw. How far the fit bends to an outlier
/// depends on those, and leave_out would take that spread for leverage and multiply the error.
double FittedLinks::steady_variance(const Floats& deviations) const {
    const std::size_t draws = posterior_.hyper.size();
    const Eigen::Map<const Eigen::VectorXf> links(deviations.data(), draws);
    const Eigen::Map<const Eigen::MatrixXf> basis(basis_.data(), draws, basis_.size() / draws);
    const double unexplained = links.squaredNorm() - (basis.transpose() * links).squaredNorm();
    // Any column explains a little by chance.
    return std::max(unexplained, 0.0) / (basis.rows() - basis.cols());
}

Prediction leave_out(Prediction fitted, double own, const LeftOutRow& left, const ModelSpec& model, double tail) {
    const Family family = model.family;
    const std::vector<QuadratureNode> mixture = noise_mixture(tail);
    const auto [centre, scale] = family->additive ? model.scaling : Scaling();
    const auto terms_at = [&](double link) -> Working {
        if (family->dispersion_role == DispersionRole::noise)
            return mixture_terms(left.response - link, mixture, fitted.noise_variance, left.power * own);
        const Loss loss =
            family->fitted_loss((left.response - centre) / scale, (link - centre) / scale, fitted.dispersion);
        const double curvature = left.weight * loss.curvature / square(scale);
        // A row's own effect on the link soaks up part of its pull.
        const double share = 1 / (1 + curvature * (fitted.noise_variance + own));
        return {share * curvature, -share * left.weight * loss.slope / scale};
    };
    Working row{0, 0};
    for (const QuadratureNode& node : normal_quadrature()) {
        const Working terms = terms_at(fitted.location + std::sqrt(fitted.normal_variance) * node.position);
        row.weight += node.weight * left.power * terms.weight;
        row.pull += node.weight * left.power * terms.pull;
    }
    fitted.normal_variance /= 1 - std::min(fitted.normal_variance * row.weight, highest_leverage);
    fitted.location -= fitted.normal_variance * row.pull;
    fitted.normal_variance += own;
    return fitted;
}

}  // namespace bsps
