#include "core/candidates/nearby.h"

namespace bsps {
namespace {

constexpr std::size_t listed = 4;  ///< The nearest places, whose values and distances the trees get one by one.
constexpr std::array<std::size_t, 3> circles{6, 20, 60};
constexpr std::size_t most_contrasts = 12;

/// Boosted trees on the nearest observations, after Sekulić et al. (2020). They start from a linear trend plus an
/// inverse-distance mean of what it leaves. Beside the covariates they see the nearest values and distances, the means
/// over wider circles, and how each covariate differs from the neighbours'. A training row is never its own neighbour.
class NeighbourTrees final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        NeighbourTrees trial;
        Frame features;
        return trees_->tune(trial.learn(sample, features, job), job);
    }

    LearnerTuning tune_roughly(const Sample& sample, const Job& job) const override {
        NeighbourTrees trial;
        Frame features;
        return trees_->tune_roughly(trial.learn(sample, features, job), job);
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        Frame features;
        trees_->fit(learn(sample, features, job), tuning, job);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        const Frame features = features_of(frame, rows, false, {});
        Forecasts result = trees_->predict(features, indices(rows.size()));
        for (std::size_t i = 0; i < rows.size(); ++i) result.mean[i] += features.variables.front().values[i];
        return result;
    }

    void describe(Archive& archive) override {
        nearby_.describe(archive);
        LearnerPart part{*trees_};
        archive("trees", part)("observed", observed_)("contrasted", contrasted_)("covariates", covariates_);
    }

private:
    /// Returns the trees' sample, whose frame is `features`.
    Sample learn(const Sample& sample, Frame& features, const Job& job) {
        nearby_.learn(sample, job);
        for (std::size_t i = 0; i < sample.size(); ++i)
            observed_.push_back(sample.response[i] / std::exp(sample.offset[i]));
        for (std::size_t v = 0; v < sample.frame->variables.size() && contrasted_.size() < most_contrasts; ++v) {
            if (sample.frame->variables[v].levels > 0) continue;
            contrasted_.push_back(v);
            covariates_.push_back(select(sample.frame->variables[v].values, sample.rows));
        }
        features = features_of(*sample.frame, sample.rows, true, job);
        Sample result = sample;
        result.frame = &features;
        result.rows = indices(sample.size());
        for (std::size_t i = 0; i < sample.size(); ++i) result.offset[i] += features.variables.front().values[i];
        return result;
    }

    /// The first is where the trees start from.
    std::vector<double> row_features(const Frame& frame, std::size_t row, double trend,
                                     const Nearby::Neighbours& near) const {
        const std::vector<double> weights = Nearby::weights(near, circles[1], 1.5);
        const double shift = nearby_.shift(near, weights);
        std::vector<double> result{trend + shift, shift, Nearby::average(near, weights, observed_)};
        for (const std::size_t count : circles) {
            const std::vector<double> wider = Nearby::weights(near, count, 0.5);
            result.push_back(nearby_.shift(near, wider) - shift);
            result.push_back(Nearby::average(near, wider, observed_));
        }
        for (std::size_t k = 0; k < listed; ++k) {
            std::vector<double> alone(k + 1);
            alone.back() = 1;
            result.push_back(k < near.places.size() ? nearby_.shift(near, alone) - shift : missing);
            result.push_back(k < near.places.size() ? near.places[k].distance : missing);
        }
        for (std::size_t c = 0; c < contrasted_.size(); ++c)
            result.push_back(frame.variables.at(contrasted_[c]).values[row] -
                             Nearby::average(near, weights, covariates_.at(c)));
        return result;
    }

    /// With `own`, the rows are the sample's.
    Frame features_of(const Frame& frame, const Rows& rows, bool own, const Job& job) const {
        Frame result{.places = select(frame.places, rows),
                     .east = select(frame.east, rows),
                     .north = select(frame.north, rows),
                     .location = frame.location};
        const std::vector<double> trend = nearby_.trend(frame, rows);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            job.check();
            const std::vector<double> values = row_features(
                frame, rows[i], trend[i], nearby_.around(frame, rows[i], circles.back(), own ? i : Nearby::no_row));
            result.variables.resize(values.size());
            for (std::size_t v = 0; v < values.size(); ++v) result.variables[v].values.push_back(values[v]);
        }
        for (const Variable& variable : frame.variables)
            result.variables.push_back({select(variable.values, rows), variable.levels});
        return result;
    }

    Nearby nearby_;
    std::vector<double> observed_;  ///< By row of the sample, for a unit of exposure.
    Rows contrasted_;               ///< Variables, with their values at the sample's rows.
    std::vector<std::vector<double>> covariates_;
    std::unique_ptr<Learner> trees_ = learners::boosted()->make();
};

}  // namespace

LearnerKind learners::neighbours() {
    static const LearnerTraits traits{.name = "neighbours",
                                      .label = "Trees on the nearest observations",
                                      .make = make_learner<NeighbourTrees>,
                                      .has_variance = false,
                                      .local = true,
                                      .shares_groups = true};
    return LearnerKind(traits);
}

}  // namespace bsps
