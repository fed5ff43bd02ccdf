#include "core/candidates/nearby.h"

namespace bsps {
namespace {

/// Inverse distance weighting (Shepard, 1968), of what a linear trend leaves if there are covariates. Tuning chooses
/// the power and the number of neighbours by leaving rows out.
class InverseDistance final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        std::vector<LearnerTuning> choices;
        for (const std::size_t count : {6, 12, 24, 48}) {
            for (const double power : {1.0, 1.5, 2.0, 3.0}) choices.push_back({.neighbours = count, .power = power});
        }
        Nearby nearby;
        nearby.learn(sample, job);
        const std::vector<double> trend = nearby.trend(*sample.frame, sample.rows);
        const std::vector<double>& weights = sample.weight;
        std::vector<double> losses(choices.size());
        for (const std::size_t i : spread_indices(sample.size(), 10'000)) {
            job.check();
            const Nearby::Neighbours near = nearby.around(*sample.frame, sample.rows[i], choices.back().neighbours, i);
            for (std::size_t c = 0; c < choices.size(); ++c) {
                const double shift = nearby.shift(near, Nearby::weights(near, choices[c].neighbours, choices[c].power));
                losses[c] +=
                    weights[i] * sample.family->deviance(sample.response[i], trend[i] + shift + sample.offset[i]);
            }
        }
        return choices[std::ranges::min_element(losses) - losses.begin()];
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        nearby_.learn(sample, job);
        neighbours_ = tuning.neighbours;
        power_ = tuning.power;
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result{nearby_.trend(frame, rows), std::vector<double>(rows.size()), {}};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const Nearby::Neighbours near = nearby_.around(frame, rows[i], neighbours_);
            result.mean[i] += nearby_.shift(near, Nearby::weights(near, neighbours_, power_));
        }
        return result;
    }

    void describe(Archive& archive) override {
        nearby_.describe(archive);
        archive("neighbours", neighbours_)("power", power_);
    }

private:
    Nearby nearby_;
    std::size_t neighbours_ = 0;
    double power_ = 2;
};

}  // namespace

LearnerKind learners::idw() {
    static const LearnerTraits traits{.name = "idw",
                                      .label = "Inverse distance",
                                      .make = make_learner<InverseDistance>,
                                      .has_variance = false,
                                      .local = true,
                                      .shares_groups = true};
    return LearnerKind(traits);
}

}  // namespace bsps
