#include "core/model/additive.h"
#include "core/model/noise.h"

namespace bsps {
namespace {

/// Tweedie's distribution of power 1.5: the sum of a Poisson number of exponential parts, so that it can be exactly 0.
struct Showers {
    /// With this many parts on average, the root of the sum is as good as normal.
    static constexpr double many = 30;

    double count;
    double size;  ///< Of a part, on average.

    double cdf(double value) const {
        if (value < 0) return 0;
        const double parts = value / size;
        if (count > many) return normal_cdf(std::numbers::sqrt2 * (std::sqrt(parts) - std::sqrt(count - 0.5)));
        // k parts sum to no more than this if a Poisson process has at least k events by then.
        double of_count = std::exp(-count);
        double of_events = std::exp(-parts);
        double enough = 1;
        double sum = 0;
        for (int k = 1; k <= count + 1 || of_count > 1e-10; ++k) {
            sum += of_count * enough;
            enough = std::max(enough - of_events, 0.0);
            of_count *= count / k;
            of_events *= parts / k;
        }
        return sum;
    }

    /// Bounds on the root of the value, beyond which there is next to no probability.
    std::pair<double, double> roots() const {
        return {std::sqrt(size) * std::max(std::sqrt(count) - 4.5, 0.0), std::sqrt(size) * (std::sqrt(count) + 4.5)};
    }
};

/// The Tweedie distribution, mixed with a share of further zeros, that has the prediction's mean and variance.
class Amounts final : public Predictive {
public:
    explicit Amounts(double zeros = 0) : Predictive(identity_link()), zeros_(zeros) {}

    /// Biomass can be absent where much is expected. The further zeros are those among the rows that should have next
    /// to none.
    std::shared_ptr<const Predictive> adapted_to(const std::vector<Prediction>& predictions,
                                                 const std::vector<double>& observed) const override {
        double rows = 0;
        double expected = 0;
        double found = 0;
        for (std::size_t i = 0; i < observed.size(); ++i) {
            const double chance = cdf(predictions[i], 0);
            if (!(chance < 0.025)) continue;
            ++rows;
            expected += chance;
            found += observed[i] == 0 ? 1 : 0;
        }
        if (found <= expected + 3 * std::sqrt(expected + 1)) return nullptr;
        return std::make_shared<Amounts>(std::min((found - expected) / rows, 0.5));
    }

    /// A sum of weighted candidates can dip below zero, which means next to nothing.
    double mean(const Prediction& p) const override { return std::max(p.location, 0.02 * std::sqrt(p.variance())); }
    double sd(const Prediction& p) const override { return std::isnan(p.location) ? missing : std::sqrt(p.variance()); }
    double stated(const Prediction& p) const override { return std::max(p.location, 0.0); }

    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        return p.variance() > 0 ? (value < 0 ? 0 : std::lerp(showers(p).cdf(value), 1.0, zeros_))
                                : (value >= mean(p) ? 1 : 0);
    }
    double below(const Prediction& p, double value) const override { return value <= 0 ? 0 : cdf(p, value); }

    double quantile(const Prediction& p, double probability) const override {
        if (std::isnan(p.location) || !(p.variance() > 0)) return mean(p);
        const Showers own = showers(p);
        probability = (probability - zeros_) / (1 - zeros_);
        if (probability <= std::exp(-own.count)) return 0;
        if (own.count > Showers::many)
            return own.size * square(std::sqrt(own.count - 0.5) + normal_quantile(probability) / std::numbers::sqrt2);
        auto [low, high] = own.roots();
        for (int step = 0; step < 26; ++step) {
            const double middle = (low + high) / 2;
            (own.cdf(square(middle)) < probability ? low : high) = middle;
        }
        return square((low + high) / 2);
    }
    std::pair<double, double> interval(const Prediction& p, double level) const override {
        return between_quantiles(p, level);
    }

    /// The integral of (cdf - step)², by midpoints on the scale of roots.
    double crps(const Prediction& p, double observed) const override {
        if (std::isnan(p.location + observed) || !(p.variance() > 0)) return std::abs(mean(p) - observed);
        constexpr int steps = 40;
        const Showers own = showers(p);
        const auto part = [&](double from, double to, double level) {
            double sum = 0;
            for (int i = 0; i < steps; ++i) {
                const double root = std::lerp(from, to, (i + 0.5) / steps);
                sum += 2 * root * square(std::lerp(own.cdf(root * root), 1.0, zeros_) - level);
            }
            return sum * (to - from) / steps;
        };
        const auto [least, high] = own.roots();
        const double low = zeros_ > 0 ? 0 : least;
        const double split = std::clamp(std::sqrt(std::max(observed, 0.0)), low, high);
        return part(low, split, 0) + part(split, high, 1) + std::abs(observed - split * split);
    }

private:
    Showers showers(const Prediction& p) const {
        const double size = mean(p) / (1 - zeros_);
        const double spread = std::max(p.variance() / (1 - zeros_) - zeros_ * square(size), p.variance() / 4);
        return {2 * square(size) / spread, spread / (2 * size)};
    }

    double zeros_;
};

/// Rain, biomass or a concentration. The candidates are added in its own units, so that predictions add up, and the
/// weights are learnt by quasi-likelihood: from the mean and variance alone.
class Amount final : public AdditiveFamily {
public:
    Amount()
        : AdditiveFamily({.name = "amount",
                          .label = "An amount, 0 or more",
                          .link = identity_link(),
                          .additive = true,
                          .level_noise = true,
                          .boosting = "reg:squarederror"}) {}

    const char* fault(double response) const override {
        return response < 0
                   ? "{}: {} is negative, which an amount cannot be. Correct it, or choose the gaussian family."
                   : nullptr;
    }

    /// The pilot fit adds the noise that grows with the level.
    void add_priors(PriorSet set, Noise, Priors& priors) const override {
        add_noise_priors(set, Noise::normal, priors);
    }

    std::shared_ptr<const Predictive> predictive(const Link&, double, double) const override {
        return std::make_shared<Amounts>();
    }
};

}  // namespace

Family families::amount() {
    static const Amount model;
    return Family(model);
}

}  // namespace bsps
