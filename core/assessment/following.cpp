#include "core/assessment/following.h"

#include <Eigen/Core>

#include "core/assessment/clusters.h"
#include "core/assessment/row_sample.h"

namespace bsps {
namespace {

constexpr std::size_t most_following_rows = 20'000;

/// By row, then term and candidate: what a coefficient adds to the link, in sds of the noise. The candidates are
/// centred, and the part that the intercept's terms could stand for is no change of weights.
Eigen::MatrixXd term_design(const ModelSpec& model, std::size_t covariate, const Dataset& data, const Rows& rows,
                            const WorkingRows& working) {
    const CovariateTerms& terms = model.terms.covariates[covariate];
    const std::size_t count = data.candidates.size();
    Eigen::MatrixXd means(rows.size(), count);
    RowForecasts forecasts;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        model.standardise(forecasts.read(data.candidates, rows[i]));
        std::ranges::copy(forecasts.means, means.row(i).begin());
    }
    const Eigen::VectorXd weights = Eigen::VectorXd::Map(select(working.weight, rows).data(), rows.size());
    means.rowwise() -= (weights.transpose() * means / weights.sum()).eval();
    Eigen::MatrixXd design(rows.size(), terms.size() * count);
    std::vector<float> values(terms.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        terms.evaluate(data.weight_covariates[covariate].values[rows[i]], values);
        for (std::size_t k = 0; k < values.size(); ++k)
            design.row(i).segment(k * count, count) =
                model.scaling.scale * std::sqrt(weights[i]) * values[k] * means.row(i);
    }
    return design;
}

/// By term and candidate, then kept draw.
Eigen::MatrixXd term_draws(const Posterior& posterior, std::size_t covariate) {
    const std::size_t count = posterior.surfaces() - 1;
    const WeightTerms& terms = posterior.model.terms;
    Eigen::MatrixXd draws(terms.covariates[covariate].size() * count, posterior.hyper.size());
    for (Eigen::Index i = 0; i < draws.rows(); ++i) {
        const std::size_t entry =
            posterior.first_term() + (terms.first(covariate) + i / count) * posterior.surfaces() + 1 + i % count;
        for (Eigen::Index s = 0; s < draws.cols(); ++s)
            draws(i, s) = posterior.mean[entry] + posterior.sd[entry] / Posterior::deviation_unit *
                                                      posterior.deviations[entry * posterior.padded_draws() + s];
    }
    return draws;
}

}  // namespace

std::vector<Following> judge_following(const Posterior& posterior, const Dataset& data, const WorkingRows& working) {
    if (data.weight_covariates.empty()) return {};
    const Rows rows = sample_of(data, data.rows_with(Role::train), most_following_rows);
    const Clusters clusters(data, rows);
    Eigen::ArrayXd residuals(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
        residuals[i] = std::sqrt(working.weight[rows[i]]) * working.residual[rows[i]];
    std::vector<Following> all(data.weight_covariates.size());
    for (std::size_t c = 0; c < all.size(); ++c) {
        const Eigen::MatrixXd design = term_design(posterior.model, c, data, rows, working);
        const Eigen::MatrixXd draws = term_draws(posterior, c);
        const Eigen::MatrixXd gram = design.transpose() * design / rows.size();
        const Eigen::VectorXd centre = draws.rowwise().mean();
        // The likelihood takes the rows of one date for independent, and so is too sure.
        const Eigen::ArrayXd scores = (design * centre).array() * residuals;
        const double effect = clusters.design_effect({scores.data(), rows.size()});
        const Eigen::MatrixXd widened = (std::sqrt(effect) * (draws.colwise() - centre)).colwise() + centre;
        const Eigen::VectorXd along = widened.transpose() * (gram * centre);
        const Eigen::VectorXd sizes = (gram * widened).cwiseProduct(widened).colwise().sum();

        Following& own = all[c];
        own.size = centre.dot(gram * centre);
        own.sds = own.size / std::sqrt(variance({along.data(), posterior.hyper.size()}));
        if (own.sds > Following::least_sds && own.size > Following::noticeable / 2) {
            own.answer = Answer::yes;
        } else if (quantile({sizes.begin(), sizes.end()}, 0.95) < Following::noticeable) {
            own.answer = Answer::no;
        }
    }
    return all;
}

}  // namespace bsps
