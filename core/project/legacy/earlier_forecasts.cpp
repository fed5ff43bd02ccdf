#include "core/project/legacy/earlier_forecasts.h"

#include "core/base/checks.h"

namespace bsps::legacy {
namespace {

/// A learner of rates over the overall one, less 1. `base` is the log of that overall rate.
class KrigedRates final : public Learner {
public:
    KrigedRates(std::shared_ptr<Learner> of_rates, double base) : of_rates_(std::move(of_rates)), base_(base) {}
    double base() const { return base_; }

    void fit(const Sample&, const LearnerTuning&, const Job&) override { require(false); }
    void describe(Archive& archive) override { of_rates_->describe(archive); }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result = of_rates_->predict(frame, rows);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const double rate = std::max(1 + result.mean[i], 0.01);
            result.mean[i] = base_ + std::log(rate);
            result.variance[i] = std::log1p(result.variance[i] / square(rate));
        }
        return result;
    }

private:
    std::shared_ptr<Learner> of_rates_;
    double base_;
};

/// A count's stated rate and variance were those of a lognormal, whose median lies below its mean. So were those of an
/// interval that reached down to zero.
void lower_to_medians(const CandidateSpec& spec, const Table& source, Forecasts& forecasts) {
    if (spec.scale == Scale::link || spec.uncertainty == Uncertainty::none || spec.uncertainty == Uncertainty::draws)
        return;
    const std::vector<double>& first_spread = source.column(spec.spread.front()).numbers;
    for (std::size_t row = 0; row < forecasts.mean.size(); ++row) {
        if (spec.uncertainty != Uncertainty::interval || first_spread[row] <= 0)
            forecasts.mean[row] -= forecasts.variance[row] / 2;
    }
}

}  // namespace

void describe_kriged_rates(Archive& archive, CrossFit& fit) {
    std::vector<double> bases;
    for (const GroupedFit& each : fit.fits) {
        if (const auto* rates = dynamic_cast<const KrigedRates*>(each.pooled.learner.get()))
            bases.push_back(rates->base());
    }
    archive("earlier_rates", bases);
    if (!archive.loading() || bases.empty()) return;
    if (bases.size() != fit.fits.size()) refuse("a model's field is incomplete");
    for (std::size_t f = 0; f < bases.size(); ++f) {
        std::shared_ptr<Learner>& learner = fit.fits[f].pooled.learner;
        if (!learner) refuse("a model's field is incomplete");
        learner = std::make_shared<KrigedRates>(learner, bases[f]);
    }
}

void restate_forecasts(const Run& run, const Table& table, const Recipe& recipe, Dataset& data) {
    for (std::size_t j = 0; j < data.names.size() && data.family->exposure; ++j) {
        const CandidateSpec& spec = recipe.candidates[j];
        if (spec.model.empty())
            lower_to_medians(spec, spec.attachment ? *spec.attachment->values : table, data.candidates[j]);
    }
    // A built-in candidate's sd was at most a quarter of the span of its bounds.
    for (const auto& model : run.models) {
        const double highest = square((model->fit.highest - model->fit.lowest) / 4);
        const std::size_t j = std::ranges::find(data.names, model->name) - data.names.begin();
        for (double& value : data.candidates[j].variance) value = std::min(value, highest);
    }
}

}  // namespace bsps::legacy
