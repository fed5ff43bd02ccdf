#include "core/project/legacy/earlier_amounts.h"

#include "core/model/tweedie.h"
#include "core/prediction/local_posterior.h"

namespace bsps::legacy {
namespace {

class EarlierAmounts final : public Predictive {
public:
    explicit EarlierAmounts(double zeros) : Predictive(identity_link()), zeros_(zeros) {}

    double mean(const Prediction& p) const override { return least_amount(p); }
    double sd(const Prediction& p) const override { return std::isnan(p.location) ? missing : std::sqrt(p.variance()); }
    double stated(const Prediction& p) const override { return std::max(p.location, 0.0); }
    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        return value < 0 ? 0 : std::lerp(shape(p).cdf(value), 1.0, zeros_);
    }
    double below(const Prediction& p, double value) const override { return value <= 0 ? 0 : cdf(p, value); }
    double quantile(const Prediction& p, double probability) const override {
        return std::isnan(p.location) ? missing : shape(p).quantile((probability - zeros_) / (1 - zeros_));
    }
    std::pair<double, double> interval(const Prediction& p, double level) const override {
        return between_quantiles(p, level);
    }
    double crps(const Prediction& p, double observed) const override {
        return std::isnan(p.location + observed) ? missing : shape(p).crps(observed, zeros_);
    }

private:
    /// The mixture keeps the prediction's mean and variance.
    Tweedie shape(const Prediction& p) const {
        const double size = mean(p) / (1 - zeros_);
        return Tweedie::with_moments(size,
                                     std::max(p.variance() / (1 - zeros_) - zeros_ * square(size), p.variance() / 4));
    }

    double zeros_;
};

}  // namespace

std::shared_ptr<const Predictive> earlier_amounts(const Kriger& kriger, const Dataset& training) {
    const std::vector<std::size_t> all = training.rows_with(Role::train);
    const std::vector<std::size_t> ordered = select(all, z_curve_order(select(training.places, all)));
    const EarlierAmounts plain(0);
    LocalPosterior local(kriger);
    RowForecasts forecasts;
    double rows = 0;
    double expected = 0;
    double found = 0;
    for (const std::size_t row : select(ordered, spread_indices(ordered.size(), 20'000))) {
        local.move_to(training.places[row]);
        const double chance = plain.cdf(local.predict(forecasts.read(training.candidates, row)), 0);
        if (!(chance < 0.025)) continue;
        ++rows;
        expected += chance;
        found += training.observed[row] == 0 ? 1 : 0;
    }
    const bool many = found > expected + 3 * std::sqrt(expected + 1);
    return std::make_shared<EarlierAmounts>(many ? std::min((found - expected) / rows, 0.5) : 0);
}

}  // namespace bsps::legacy
