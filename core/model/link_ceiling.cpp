#include "core/model/link_ceiling.h"

namespace bsps {
namespace {

constexpr double ceiling_headroom = 1.5;

/// Of a link's excess over the ceiling. Its square is the slope.
double share_kept(double excess) {
    return excess > 0 ? 1 / (1 + 2 * excess) : 1;
}

class LoggedResponse final : public Predictive {
public:
    LoggedResponse(double tail, double ceiling) : Predictive(log_link(), tail), ceiling_(ceiling) {}

    /// A candidate stated its mean, which it takes the variance to give back.
    double stated(const Prediction& p) const override { return mean(p); }

protected:
    double moment(const Prediction& p, int order) const override {
        const auto [location, variance] = bent_moments(p.location, p.variance(), std::max(ceiling_, p.location));
        return link().moment(location, variance, order);
    }

private:
    double ceiling_;
};

}  // namespace

double ceiling_of(const Observations& training) {
    double ceiling = -infinity;
    for (std::size_t row = 0; row < training.response.size(); ++row) {
        const double response = training.response[row];
        ceiling =
            std::max(ceiling, training.family->additive ? response : std::log(response) - training.log_exposure[row]);
    }
    return ceiling + std::log(ceiling_headroom);
}

Likelihood bent_at(std::vector<double> ceilings, double scale, Likelihood terms) {
    return [ceilings = std::move(ceilings), scale, terms = std::move(terms)](const RowBlock& block, double tail,
                                                                             LikelihoodSums& sums) {
        std::vector<std::pair<std::size_t, double>> slopes;
        for (std::size_t i = 0; i < block.rows; ++i) {
            const double excess = block.link[i] - ceilings[block.first + i];
            if (!(excess > 0)) continue;
            const double kept = share_kept(scale * excess);
            block.link[i] = ceilings[block.first + i] + kept * excess;
            slopes.emplace_back(i, square(kept));
        }
        terms(block, tail, sums);
        for (const auto& [i, slope] : slopes) block.link[i] *= slope;
    };
}

std::pair<double, double> bent_moments(double mean, double variance, double ceiling) {
    const double sd = std::sqrt(variance);
    // The second moment weights a normal that is shifted up by twice the variance.
    if (!(mean + 2 * variance + 5 * sd > ceiling)) return {mean, variance};
    double first = 0;
    double second = 0;
    for (const QuadratureNode& node : normal_quadrature()) {
        const double excess = mean + sd * node.position - ceiling;
        const double ratio = std::exp(excess * share_kept(excess));
        first += node.weight * ratio;
        second += node.weight * square(ratio);
    }
    const double spread = std::max(std::log(second / square(first)), 0.0);
    return {ceiling + std::log(first) - spread / 2, spread};
}

std::shared_ptr<const Predictive> logged_response(double tail, double ceiling) {
    return std::make_shared<LoggedResponse>(tail, ceiling);
}

}  // namespace bsps
