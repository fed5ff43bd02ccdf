#include "core/assessment/ensembles.h"

#include <Eigen/Core>

#include <algorithm>

#include "core/base/numeric.h"

namespace bsps {
namespace {

double log_score(const Observations& data, const Forecasts& candidate) {
    double total = 0;
    for (std::size_t i = 0; i < data.response.size(); ++i)
        total -=
            data.weight_of(i) * data.family->loss(data.response[i], candidate.mean[i] + data.log_exposure[i]).value;
    if (!data.family->additive) return total;
    const double own_variance = std::max(-2 * total / data.response.size(), 1e-300);
    total = 0;
    for (std::size_t i = 0; i < data.response.size(); ++i) {
        const double variance = candidate.variance[i] > 0 ? candidate.variance[i] : own_variance;
        total -= (std::log(variance) + square(candidate.mean[i] - data.response[i]) / variance) / 2;
    }
    return total;
}

std::vector<double> model_probabilities(const Observations& data, const std::vector<double>& bic) {
    const bool known = bic.size() == data.candidates.size() &&
                       std::ranges::all_of(bic, [](double value) { return std::isfinite(value); });
    std::vector<double> weights(data.candidates.size());
    for (std::size_t j = 0; j < weights.size(); ++j)
        weights[j] = known ? -bic[j] / 2 : log_score(data, data.candidates[j]);
    const double highest = std::ranges::max(weights);
    double total = 0;
    for (double& weight : weights) total += weight = std::exp(weight - highest);
    for (double& weight : weights) weight /= total;
    return weights;
}

/// Minimises a quadratic over the simplex by moving weight between the two candidates that gain most from it.
void descend_simplex(const Eigen::MatrixXd& hessian, Eigen::VectorXd gradient, Eigen::VectorXd& weights) {
    for (int move = 0; move < 5000; ++move) {
        Eigen::Index to = 0;
        Eigen::Index from = 0;
        const double lowest = gradient.minCoeff(&to);
        const double gap = (weights.array() > 0).select(gradient, -infinity).maxCoeff(&from) - lowest;
        const double amount =
            std::min(weights[from], gap / (hessian(to, to) + hessian(from, from) - 2 * hessian(to, from) + 1e-300));
        if (!(gap > 0) || !(amount > 1e-10)) return;
        weights[from] -= amount;
        weights[to] += amount;
        gradient += amount * (hessian.col(to) - hessian.col(from));
    }
}

}  // namespace

std::vector<double> stacking_weights(const Observations& data) {
    const std::size_t count = data.candidates.size();
    Eigen::VectorXd weights = Eigen::VectorXd::Constant(count, 1.0 / count);
    Eigen::VectorXd row(count);
    for (int step = 0; step < (data.family->additive ? 1 : 10); ++step) {
        Eigen::MatrixXd hessian = Eigen::MatrixXd::Zero(count, count);
        Eigen::VectorXd gradient = Eigen::VectorXd::Zero(count);
        for (std::size_t i = 0; i < data.response.size(); ++i) {
            for (std::size_t j = 0; j < count; ++j) row[j] = data.candidates[j].mean[i];
            const double link = row.dot(weights);
            const Loss here = data.family->loss(data.response[i], link + data.log_exposure[i]);
            row.array() -= link;  // only differences matter on the simplex, and they keep their precision
            gradient += data.weight_of(i) * here.slope * row;
            hessian.noalias() += row.lazyProduct(data.weight_of(i) * here.curvature * row.transpose());
        }
        const Eigen::VectorXd before = weights;
        descend_simplex(hessian, gradient, weights);
        if (!data.family->additive && step < 3) weights = (weights + before) / 2;  // Newton may overshoot at first
    }
    return {weights.begin(), weights.end()};
}

Forecasts Ensemble::combine(const std::vector<Forecasts>& candidates) const {
    const std::size_t rows = candidates.front().mean.size();
    Forecasts result{std::vector<double>(rows), std::vector<double>(rows), {}};
    for (std::size_t i = 0; i < rows; ++i) {
        const auto weight = [&](std::size_t j) {
            return weights.empty() ? 1 / std::max(candidates[j].variance[i], 1e-100) : weights[j];
        };
        double total = 0;
        bool uncertain = false;
        for (std::size_t j = 0; j < candidates.size(); ++j) {
            total += weight(j);
            result.mean[i] += weight(j) * candidates[j].mean[i];
            uncertain = uncertain || candidates[j].variance[i] > 0;
        }
        result.mean[i] /= total;
        for (std::size_t j = 0; uncertain && j < candidates.size(); ++j) {
            result.variance[i] +=
                weight(j) / total * (candidates[j].variance[i] + square(candidates[j].mean[i] - result.mean[i]));
        }
    }
    return result;
}

std::vector<Ensemble> fit_ensembles(const Observations& training, const std::vector<double>& bic) {
    const std::size_t count = training.candidates.size();
    std::vector<Ensemble> ensembles{{"average", std::vector<double>(count, 1.0 / count)}};
    if (std::ranges::all_of(training.candidates,
                            [](const Forecasts& candidate) { return std::ranges::min(candidate.variance) > 0; })) {
        ensembles.push_back({"bates_granger", {}});
    }
    ensembles.push_back({"bma", model_probabilities(training, bic)});
    ensembles.push_back({"super_learner", stacking_weights(training)});
    return ensembles;
}

}  // namespace bsps
