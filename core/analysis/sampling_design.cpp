#include "core/analysis/sampling_design.h"

#include <algorithm>
#include <array>

#include "core/base/numeric.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

/// `expected_misclassification` of one place, by the root of the share that is explained.
class MisclassificationCurve {
public:
    explicit MisclassificationCurve(double score) {
        for (std::size_t k = 0; k <= steps; ++k)
            values_.at(k) = expected_misclassification(score, square(1.0 * k / steps));
    }

    float at(float explained) const {
        const float position = steps * std::sqrt(std::clamp(explained, 0.0F, 0.9999F));
        const auto below = static_cast<std::size_t>(position);
        return values_[below] + (position - below) * (values_[below + 1] - values_[below]);
    }

private:
    static constexpr std::size_t steps = 48;
    std::array<float, steps + 1> values_{};
};

class GreedySearch {
public:
    explicit GreedySearch(DesignProblem problem)
        : p_(std::move(problem)), explained_(Eigen::ArrayXf::Zero(p_.weights.size())) {
        constexpr double farthest_score = 4.5;
        for (Eigen::Index t = 0; t < p_.scores_to_limit.size(); ++t) {
            if (!(p_.weights[t] > 0 && p_.variances[t] > 0 && std::abs(p_.scores_to_limit[t]) < farthest_score))
                continue;
            in_doubt_.push_back(t);
            curves_.emplace_back(p_.scores_to_limit[t]);
        }
    }

    double loss() const { return loss_after(Eigen::ArrayXf::Zero(explained_.size())); }

    /// Takes the best of the places that are left, and returns it.
    std::size_t take_best(const Job& job) {
        std::vector<double> losses(p_.reachable.size());
        parallel_blocks(losses.size(), 64, [&](std::size_t begin, std::size_t end) {
            job.check();
            for (std::size_t k = begin; k < end; ++k) losses[k] = loss_after(loadings(p_.reachable[k]).square());
        });
        const auto position = p_.reachable.begin() + (std::ranges::min_element(losses) - losses.begin());
        const std::size_t best = *position;
        p_.reachable.erase(position);
        const Eigen::VectorXf learnt = loadings(best).matrix();
        explained_ += learnt.array().square();
        p_.covariance.noalias() -= learnt * learnt.transpose();
        return best;
    }

private:
    /// The sd by which a sample there would move each prediction, with its sign.
    Eigen::ArrayXf loadings(std::size_t place) const {
        const float variance = std::max(p_.covariance(place, place), 0.0F) + p_.noise[place];
        if (!(variance > 0)) return Eigen::ArrayXf::Zero(explained_.size());
        // Those too small to matter would become subnormal when squared, which is many times slower.
        const auto column = p_.covariance.col(place).array();
        return (column.abs() < 1e-8F * variance).select(0, column / std::sqrt(variance));
    }

    /// `more` is the variance that a further sample explains at each place.
    double loss_after(const Eigen::ArrayXf& more) const {
        if (p_.scores_to_limit.size() == 0)
            return (p_.weights * initial_variances_).cast<double>().sum() -
                   (p_.weights * (explained_ + more)).cast<double>().sum();
        double sum = 0;
        for (std::size_t k = 0; k < in_doubt_.size(); ++k) {
            const Eigen::Index t = in_doubt_[k];
            sum += p_.weights[t] * curves_[k].at((explained_[t] + more[t]) / p_.variances[t]);
        }
        return sum;
    }

    DesignProblem p_;
    Eigen::ArrayXf initial_variances_ = p_.covariance.diagonal().array();
    Eigen::ArrayXf explained_;
    std::vector<Eigen::Index> in_doubt_;
    std::vector<MisclassificationCurve> curves_;
};

}  // namespace

/// 2 T(h, a) is the integral of exp(−h² / 2 cos²θ) / π from 0 to arctan a. Here cos θ ends at the root of `explained`.
double expected_misclassification(double score, double explained) {
    constexpr int steps = 24;
    const double step = std::acos(std::sqrt(explained)) / steps;
    double sum = 0;
    for (int k = 0; k < steps; ++k) sum += std::exp(-square(score / std::cos((k + 0.5) * step)) / 2);
    return sum * step / std::numbers::pi;
}

SamplingDesign choose_greedily(DesignProblem problem, std::size_t count, const Job& job) {
    count = std::min(count, problem.reachable.size());
    GreedySearch search(std::move(problem));
    SamplingDesign design{.losses = {search.loss()}};
    while (design.chosen.size() < count) {
        job.report("Choosing the places", static_cast<double>(design.chosen.size()) / count);
        design.chosen.push_back(search.take_best(job));
        design.losses.push_back(search.loss());
    }
    return design;
}

}  // namespace bsps
