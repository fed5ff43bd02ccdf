#include "core/dates/chance_weights.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/dates/learn_field.h"

namespace bsps {
namespace {

/// The dates are cut into so many stretches, which are taken to err independently.
constexpr std::size_t stretches = 24;
constexpr std::size_t most_compared_rows = 12'000;
/// The prior sd of how far a candidate's share in the fine detail differs from its share in the whole.
constexpr double detail_sd = 0.1;

/// Values with a column for each row, less their means at the site.
Eigen::MatrixXd site_anomalies(const Problem& problem, Eigen::MatrixXd values) {
    for (std::size_t site = 0; site < problem.sites(); ++site) {
        auto own = values.middleCols(problem.first_row[site], problem.first_row[site + 1] - problem.first_row[site]);
        own.colwise() -= own.rowwise().mean().eval();
    }
    return values;
}

/// A regression on the candidates, with a slight ridge for those that are alike.
struct ShareRegression {
    Eigen::MatrixXd inverse_information;
    Eigen::VectorXd slopes;

    ShareRegression(const Eigen::MatrixXd& causes, const Eigen::VectorXd& effects) {
        Eigen::MatrixXd information = causes * causes.transpose();
        information.diagonal().array() += 1e-9 * information.trace() + 1e-12;
        inverse_information = checked(information.ldlt(), "the candidates' errors")
                                  .solve(Eigen::MatrixXd::Identity(causes.rows(), causes.rows()));
        slopes = inverse_information * (causes * effects);
    }
};

/// The sandwich estimate of that regression's covariance, over stretches of its rows.
Eigen::MatrixXd clustered_covariance(const Eigen::MatrixXd& causes, const Eigen::VectorXd& effects) {
    const ShareRegression fit(causes, effects);
    const Eigen::VectorXd residuals = effects - causes.transpose() * fit.slopes;
    Eigen::MatrixXd scores(causes.rows(), stretches);
    for (std::size_t k = 0; k < stretches; ++k) {
        const Eigen::Index begin = k * causes.cols() / stretches;
        const Eigen::Index count = (k + 1) * causes.cols() / stretches - begin;
        scores.col(k) = fit.inverse_information * (causes.middleCols(begin, count) * residuals.segment(begin, count));
    }
    return scores * scores.transpose();
}

/// The residuals' slopes d on the candidates' fine detail measure the shares far more closely than the pilot did, as
/// generalised least squares does. With V the covariance of the pilot's own weights and W that of d, and both taken
/// along the shares alone, the pilot errs by −V (V + W + detail_sd² I)⁻¹ d. All is in the order of the timeline.
Eigen::VectorXd errors_of_shares(const Timeline& timeline, const DateField& field, const Eigen::MatrixXd& anomalies,
                                 const Eigen::VectorXd& residuals, const Job& job) {
    // Each row less what the other stations say of it, over the sd of that difference.
    const std::vector<std::size_t> compared = spread_indices(timeline.rows(), most_compared_rows);
    Eigen::MatrixXd details = anomalies(Eigen::all, compared);
    Eigen::VectorXd innovations(compared.size());
    parallel_blocks(compared.size(), 512, [&](std::size_t begin, std::size_t end) {
        job.check();
        LocalField local(timeline, field);
        for (std::size_t k = begin; k < end; ++k) {
            const std::size_t row = compared[k];
            const FieldPoint point = field.point(timeline, row);
            const FieldEstimate estimate = local.at(point, false);
            for (std::size_t n = 0; n < local.rows().size(); ++n)
                details.col(k) -= local.weights()[n] * anomalies.col(local.rows()[n]);
            const double sd = std::sqrt(estimate.of_date + estimate.of_site + field.covariance.nugget_at(point) +
                                        field.variances[row]);
            details.col(k) /= sd;
            innovations[k] = (field.values[row] - estimate.mean) / sd;
        }
    });

    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(anomalies.rows(), anomalies.rows());
    const Eigen::MatrixXd along_shares = identity.array() - 1.0 / anomalies.rows();
    const Eigen::MatrixXd of_pilot = along_shares * clustered_covariance(anomalies, residuals) * along_shares;
    const Eigen::MatrixXd of_detail = along_shares * clustered_covariance(details, innovations) * along_shares;
    const Eigen::VectorXd gaps = along_shares * ShareRegression(details, innovations).slopes;
    const Eigen::MatrixXd of_gaps = of_pilot + of_detail + square(detail_sd) * identity;
    return -of_pilot * checked(of_gaps.ldlt(), "the candidates' errors").solve(gaps);
}

/// A covariance penalty (Efron, 2004). Where the weights' variation adds x to the links and leaves the residuals r, the
/// pilot has allowed x′r for fitting noise. Errors with the design effect D call for D times that, so the share
/// (D − 1) x′r / x′x of the variation is chance.
double chance_in_variation(const Eigen::VectorXd& variation, const Eigen::VectorXd& residuals) {
    const double size = variation.squaredNorm();
    const double if_independent = variation.cwiseProduct(residuals).squaredNorm() / square(size);
    if (!(if_independent > 0)) return 0;
    const double design_effect = clustered_covariance(variation.transpose(), residuals)(0, 0) / if_independent;
    const double allowed = std::max(variation.dot(residuals), 0.0);
    return std::clamp((design_effect - 1) * allowed / size, 0.0, 1.0);
}

/// The part of the variation that a linear trend in each weight would give. It is far better known than the rest.
Eigen::VectorXd trend_of_variation(const Timeline& timeline, const Eigen::MatrixXd& anomalies,
                                   const Eigen::VectorXd& variation) {
    const Eigen::Index count = anomalies.rows();
    Eigen::MatrixXd places =
        Eigen::MatrixXd::NullaryExpr(std::tuple_size_v<Point>, anomalies.cols(),
                                     [&](Eigen::Index axis, Eigen::Index row) { return timeline.place(row).at(axis); });
    places.colwise() -= places.rowwise().mean().eval();
    places /= places.cwiseAbs().maxCoeff();
    Eigen::MatrixXd causes = anomalies.replicate(1 + places.rows(), 1);
    for (Eigen::Index axis = 0; axis < places.rows(); ++axis)
        causes.middleRows((1 + axis) * count, count).array().rowwise() *= places.row(axis).array();
    return causes.transpose() * ShareRegression(causes, variation).slopes;
}

}  // namespace

ChanceWeights ChanceWeights::of(const Problem& pilot, const std::vector<double>& dates, const Job& job) {
    const std::size_t count = pilot.data.candidates.size();
    std::vector<Point> places(pilot.rows());
    for (std::size_t row = 0; row < places.size(); ++row)
        places[row] = pilot.process.graph.sites[pilot.site_of_row[row]];
    std::vector<std::size_t> order = z_curve_order(places);
    std::ranges::stable_sort(order, {}, [&](std::size_t row) { return dates[pilot.source_row[row]]; });
    const Timeline timeline(select(places, order), select(dates, select(pilot.source_row, order)));
    if (count < 2 || pilot.model.repeated_sites.empty() || timeline.periods().size() < 2) return {};

    const std::vector<Job> stages = job.renamed("Comparing the dates").parts(2);
    Observations data{.family = pilot.data.family};
    data.response = select(pilot.data.response, order);
    if (!pilot.data.censored.empty()) data.censored = select(pilot.data.censored, order);
    if (!pilot.data.error_variance.empty()) data.error_variance = select(pilot.data.error_variance, order);
    std::vector<double> links(pilot.rows());
    for (std::size_t row = 0; row < links.size(); ++row)
        links[row] = pilot.link(pilot.start, row) + pilot.site_effect(pilot.start, row);
    const DateField field = learn_field(
        {.timeline = timeline, .data = data, .links = select(links, order), .tail = pilot.start.hyper.tail()},
        stages[0]);

    const Eigen::MatrixXd candidates = Eigen::MatrixXd::NullaryExpr(
        count, pilot.rows(), [&](Eigen::Index j, Eigen::Index row) { return pilot.mean(j + 1, row); });
    const Eigen::MatrixXd anomalies = site_anomalies(pilot, candidates)(Eigen::all, order);
    const Eigen::VectorXd fitted =
        site_anomalies(pilot, Eigen::RowVectorXd::Map(links.data(), links.size()))(0, order).transpose();
    const Eigen::VectorXd variation = fitted - anomalies.transpose() * ShareRegression(anomalies, fitted).slopes;
    const Eigen::VectorXd residuals = Eigen::VectorXf::Map(field.values.data(), order.size()).cast<double>();
    const Eigen::VectorXd errors = errors_of_shares(timeline, field, anomalies, residuals, stages[1]);

    const Eigen::VectorXd trend = trend_of_variation(timeline, anomalies, variation);
    const Eigen::VectorXd rest = variation - trend;
    const Eigen::VectorXd by_chance =
        chance_in_variation(trend, residuals) * trend + chance_in_variation(rest, residuals) * rest;

    ChanceWeights chance{.parts = std::vector<float>(dates.size())};
    if (by_chance.norm() > 0) chance.of_variation = by_chance.dot(variation) / variation.squaredNorm();
    for (std::size_t j = 0; j < count; ++j) chance.shares.push_back(errors[pilot.surface_of_input[j + 1] - 1]);
    const Eigen::VectorXd parts = anomalies.transpose() * errors + by_chance;
    for (std::size_t k = 0; k < order.size(); ++k) chance.parts[pilot.source_row[order[k]]] = parts[k];
    return chance;
}

void ChanceWeights::remove_from(Problem& problem) const {
    for (std::size_t row = 0; row < problem.rows() && !parts.empty(); ++row) {
        const double part = parts[problem.source_row[row]];
        problem.data.response[row] -= part;
        if (!problem.data.censored.empty()) problem.data.censored[row].limit -= part;
    }
}

}  // namespace bsps
