#include "core/model/bounded.h"

#include <algorithm>

namespace bsps {
namespace {

class Bounded final : public Predictive {
public:
    Bounded(std::shared_ptr<const Predictive> unbounded, ResponseBounds bounds)
        : Predictive(unbounded->link()), unbounded_(std::move(unbounded)), bounds_(bounds) {}

    double mean(const Prediction& p) const override { return within(mean_and_sd(p).first); }
    double sd(const Prediction& p) const override { return mean_and_sd(p).second; }
    double stated(const Prediction& p) const override { return unbounded_->stated(p); }

    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        if (value >= bounds_.high) return 1;
        return value < bounds_.low ? 0 : unbounded_->cdf(p, value);
    }
    double below(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        if (value > bounds_.high) return 1;
        return value <= bounds_.low ? 0 : unbounded_->below(p, value);
    }
    double quantile(const Prediction& p, double probability) const override {
        return within(unbounded_->quantile(p, probability));
    }
    std::pair<double, double> interval(const Prediction& p, double level) const override {
        const auto [lower, upper] = unbounded_->interval(p, level);
        return {within(lower), within(upper)};
    }

private:
    double within(double value) const { return std::clamp(value, bounds_.low, bounds_.high); }

    /// Those of a normal with the same moments, held at the bounds that the distribution itself can cross.
    std::pair<double, double> mean_and_sd(const Prediction& p) const {
        constexpr double never = 40;
        const double centre = unbounded_->mean(p);
        const double spread = unbounded_->sd(p);
        if (!(spread > 0)) return {centre, spread};
        const double a = unbounded_->below(p, bounds_.low) > 0 ? (bounds_.low - centre) / spread : -never;
        const double b = (bounds_.high - centre) / spread;
        const double under = normal_cdf(a);
        const double over = normal_cdf(-b);
        const double first = a * under + b * over + normal_density(a) - normal_density(b);
        const double second =
            square(a) * under + square(b) * over + (1 - under - over) + a * normal_density(a) - b * normal_density(b);
        return {centre + spread * first, spread * std::sqrt(std::max(second - square(first), 0.0))};
    }

    std::shared_ptr<const Predictive> unbounded_;
    ResponseBounds bounds_;
};

}  // namespace

std::shared_ptr<const Predictive> bounded(std::shared_ptr<const Predictive> unbounded, ResponseBounds bounds) {
    return std::make_shared<Bounded>(std::move(unbounded), bounds);
}

}  // namespace bsps
