#include "core/candidates/kriging/linearised.h"

namespace bsps {
namespace {

/// Counts as rates over the overall one, less 1, each with its Poisson variance (Monestiez et al., 2006).
FieldPoints as_rates(const Design& design, const Sample& sample) {
    FieldPoints points = points_of(design, *sample.frame, sample.rows);
    const double base = sample.null_link();
    for (std::size_t i = 0; i < sample.size(); ++i) {
        const auto [value, weight] = sample.family->to_average(sample.response[i], base, sample.offset[i]);
        points.values.push_back(value);
        points.noise.push_back(1 / (weight * sample.weight[i] * std::exp(base)));
    }
    return points;
}

/// Kriging suits a symmetric variable. With a few rows near zero among large counts, the rates are and their logs are
/// not.
bool suits_rates(const Design& design, const Sample& sample, const Job& job) {
    if (!sample.family->exposure) return false;
    return std::abs(skewness(as_rates(design, sample).values)) <
           -skewness(linearised(design, sample, nullptr, job).values);
}

/// Universal kriging with a fitted covariance; see Covariance and Field.
class Kriging final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        const auto pilot = std::make_shared<Kriging>();
        pilot->design_ = Design(sample, Basis::linear);
        if (suits_rates(pilot->design_, sample, job)) pilot->base_ = sample.null_link();
        pilot->plan_ = pilot->base_ ? FieldPlan::of(as_rates(pilot->design_, sample), sample.kernel, job)
                                    : plan_field(pilot->design_, sample, job);
        return {.pilot = pilot};
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        const auto& pilot = dynamic_cast<const Kriging&>(*tuning.pilot);
        design_ = pilot.design_;
        adaptive_ = sample.family->additive;
        if (pilot.base_) base_ = sample.null_link();
        field_ = Field(base_ ? as_rates(design_, sample) : linearised(design_, sample, &pilot.plan_, job), pilot.plan_);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result = field_.predict(points_of(design_, frame, rows), adaptive_);
        for (std::size_t i = 0; base_ && i < rows.size(); ++i) {
            const double rate = std::max(1 + result.mean[i], 0.01);
            result.mean[i] = *base_ + std::log(rate);
            result.variance[i] = std::log1p(result.variance[i] / square(rate));
        }
        return result;
    }

    void describe(Archive& archive) override {
        archive("design", design_)("field", field_)("adaptive", adaptive_)("base", base_);
    }

private:
    Design design_;
    FieldPlan plan_;  ///< Of a pilot.
    Field field_;
    bool adaptive_ = false;
    std::optional<double> base_;  ///< The log of the overall rate, if it is the rates that are kriged.
};

}  // namespace

LearnerKind learners::kriging() {
    static const LearnerTraits traits{.name = "kriging",
                                      .label = "Kriging",
                                      .make = make_learner<Kriging>,
                                      .local = true,
                                      .shares_groups = true,
                                      .prediction_block = 512};
    return LearnerKind(traits);
}

}  // namespace bsps
