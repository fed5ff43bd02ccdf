#include "core/candidates/learner.h"

#include <algorithm>

#include "core/candidates/design.h"
#include "core/inference/stored.h"
#include "core/inference/vb/structured.h"
#include "core/prediction/local_posterior.h"

namespace bsps {
namespace {

/// A linear model plus a nearest-neighbour Gaussian process. The two are fitted in turn, the process by the quick
/// variational fit. A measurement's row weights reach the linear part only.
class SpatialRegression final : public Learner {
public:
    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        trend_->fit(sample, tuning, job);
        const std::vector<Point> places = select(sample.frame->places, sample.rows);
        const bool one_place = std::ranges::count(places, places.front()) == std::ssize(places);
        if (one_place || !(variance(sample.response) > 0)) return;
        fit_process(sample, job);
        Sample adjusted = sample;
        LocalPosterior local(*kriger_);
        for (std::size_t i = 0; i < sample.size(); ++i) {
            local.move_to(places[i]);
            adjusted.offset[i] += local.mean(0);
        }
        trend_->fit(adjusted, tuning, job);
        fit_process(sample, job);
        // The process takes the trend as known. This is Akaike's final prediction error for having estimated it.
        const double share =
            std::min(0.5, static_cast<double>(Design(sample, Basis::linear).columns()) / sample.size());
        if (sample.family->additive) widening_ = (1 + share) / (1 - share);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result = trend_->predict(frame, rows);
        if (!kriger_) return result;
        LocalPosterior local(*kriger_);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            local.move_to(frame.places[rows[i]]);
            const Prediction prediction = local.predict({{result.mean[i]}, {0}});
            result.mean[i] = prediction.location;
            result.variance[i] = widening_ * (prediction.normal_variance + prediction.noise_variance);
        }
        return result;
    }

    void describe(Archive& archive) override {
        trend_->describe(archive);
        archive("process", process_)("widening", widening_);
        if (archive.loading() && process_) kriger_ = std::make_unique<Kriger>(process_);
    }

private:
    /// A synthesis of the trend alone, whose weight is one constant. An amount is fitted by least squares, as in the
    /// other kinds.
    void fit_process(const Sample& sample, const Job& job) {
        Forecasts trend = trend_->predict(*sample.frame, sample.rows);
        std::ranges::fill(trend.variance, 0.0);
        const EngineOptions options{
            .method = Method::vb, .noise = Noise::normal, .draws = 32, .seed = sample.seed, .kernel = sample.kernel};
        Problem problem = make_problem({sample.family->additive ? families::gaussian() : sample.family,
                                        select(sample.frame->places, sample.rows),
                                        sample.response,
                                        sample.offset,
                                        {trend},
                                        {},
                                        sample.family->additive ? std::vector<double>() : sample.weight,
                                        sample.logged},
                                       options, job.quiet());
        hold_weights_constant(problem.model.priors);
        process_ = std::make_shared<Posterior>(fit_structured(problem, options, Purpose::candidate, job.quiet()));
        kriger_ = std::make_unique<Kriger>(process_);
    }

    std::unique_ptr<Learner> trend_ = learners::linear()->make();
    std::shared_ptr<const Posterior> process_;
    std::unique_ptr<Kriger> kriger_;
    double widening_ = 1;
};

}  // namespace

LearnerKind learners::spatial() {
    static const LearnerTraits traits{
        .name = "spatial", .label = "Spatial regression", .make = make_learner<SpatialRegression>, .local = true};
    return LearnerKind(traits);
}

}  // namespace bsps
