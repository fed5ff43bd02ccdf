#include "core/project/legacy/earlier_noise.h"

#include "core/prediction/local_posterior.h"
#include "core/project/legacy/earlier_amounts.h"

namespace bsps::legacy {
namespace {

/// What release 2 kept of its pilot fits. Variances are in scaled units, and by surface.
struct PilotResults {
    bool of_amount = false;
    std::vector<float> variance_floors;  ///< Empty in release 1, whose factors were latent.
    std::vector<float> variance_ceilings;
    std::vector<float> mean_variances;
    std::vector<float> site_power;  ///< By site. Empty in release 1.
    double least_variance = 0;
};

void describe(Archive& archive, PilotResults& pilot) {
    archive("of_amount", pilot.of_amount)("variance_floors", pilot.variance_floors)("variance_ceilings",
                                                                                    pilot.variance_ceilings);
    archive("mean_variances", pilot.mean_variances)("site_power", pilot.site_power)("least_variance",
                                                                                    pilot.least_variance);
}

/// A row had the variance σ² + λ · excess + κ Σ weight² (variance − floor)₊. The excess is now held as the model's
/// local scatter, and λ and κ as the slopes in that and in the stated variances. An amount's excess followed its level.
class EarlierNoise final : public RowNoise {
public:
    explicit EarlierNoise(PilotResults pilot) : pilot_(std::move(pilot)) {}
    const PilotResults& pilot() const { return pilot_; }

    void add_to(Prediction& prediction, const LocalPosterior& local, const RowForecasts& row) const override {
        const Hyper& hyper = local.mean_hyper();
        const auto [centre, scale] = local.model().scaling;
        const DispersionRole role = local.model().family->dispersion_role;
        const double excess =
            pilot_.of_amount ? std::pow(std::max(prediction.location, 0.0) / centre, 1.5) : local.scatter();
        const bool on_link = role == DispersionRole::noise || role == DispersionRole::link_effect;
        const double noise = on_link ? hyper.noise() + hyper.slope(scatter_feature) * excess : 0;
        if (role == DispersionRole::parameter) prediction.dispersion = hyper.noise();
        const double usual = noise + local.kriging_variance(row);
        double variance = noise;
        for (std::size_t j = 1; j <= row.variances.size(); ++j) {
            const double stated = row.variances[j - 1];
            const double weight = local.mean(j);
            if (pilot_.variance_floors.empty()) {
                variance += stated * (square(weight) + square(local.sd(j)));
                continue;
            }
            const double counted = hyper.slope(stated_feature) * square(weight);
            variance += counted * std::max(stated - pilot_.variance_floors[j], 0.0);
            if (role == DispersionRole::noise && !pilot_.variance_ceilings.empty())
                variance += beyond_training(j, weight, counted, stated, usual);
        }
        prediction.noise_variance = square(scale) * variance;
    }

    double row_power(const Prediction& prediction, const LocalPosterior& local) const override {
        const double variance = prediction.noise_variance / square(local.model().scaling.scale);
        return site_power(local) * std::fmin(variance / pilot_.least_variance, 1);
    }

    double design_effect(double rows, const Prediction&, const LocalPosterior& local,
                         const RowForecasts&) const override {
        return std::min(rows, 1 / site_power(local));
    }

    Prediction widened(Prediction prediction, double variance) const override {
        prediction.noise_variance += variance;
        return prediction;
    }

    std::shared_ptr<const Predictive> predictive(const Kriger& kriger, const Dataset& training) const override {
        return pilot_.of_amount ? earlier_amounts(kriger, training) : RowNoise::predictive(kriger, training);
    }

private:
    double site_power(const LocalPosterior& local) const {
        return pilot_.site_power.empty() ? 1 : pilot_.site_power[local.nearest_site()];
    }

    /// Where a candidate was less sure than at 99% of the training rows, the variance grew in step with its own.
    double beyond_training(std::size_t surface, double weight, double counted, double stated, double usual) const {
        const double floor = pilot_.variance_floors[surface];
        const double ceiling = pilot_.variance_ceilings[surface];
        if (!(stated > ceiling)) return 0;
        const double typical = pilot_.mean_variances[surface];
        const double growth =
            std::min(std::abs(weight), 1.0) * std::fmin((usual + counted * (typical - floor)) / typical, 1);
        return (stated - floor) * std::max(growth - counted, 0.0) *
               std::fmin((stated - ceiling) / (ceiling - floor), 1);
    }

    PilotResults pilot_;
};

}  // namespace

void describe_noise(Archive& archive, const Posterior& posterior, std::shared_ptr<const RowNoise>& noise) {
    std::optional<PilotResults> pilot;
    if (const auto* earlier = dynamic_cast<const EarlierNoise*>(noise.get())) pilot = earlier->pilot();
    archive("earlier_noise", pilot);
    if (!archive.loading() || !pilot) return;
    const auto fits = [](const std::vector<float>& values, std::size_t count) {
        return values.empty() || values.size() == count;
    };
    if (!fits(pilot->variance_floors, posterior.surfaces()) || !fits(pilot->variance_ceilings, posterior.surfaces()) ||
        pilot->mean_variances.size() != pilot->variance_ceilings.size() ||
        !fits(pilot->site_power, posterior.sites.size()))
        refuse("a run's draws do not match its sites");
    noise = std::make_shared<EarlierNoise>(std::move(*pilot));
}

}  // namespace bsps::legacy
