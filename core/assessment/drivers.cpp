#include "core/assessment/drivers.h"

#include "core/base/parallel.h"

namespace bsps {
namespace {

struct Effect {
    double added_loss = 0;
    double null_loss = 0;
    double predicted = 0;
};

std::vector<Effect> effects_of(const Swaps& swaps, const Dataset& data, const Predictor& predictor) {
    std::vector<Effect> effects(swaps.entries.size());
    parallel_blocks(effects.size(), 512, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(predictor.kriger());
        RowForecasts forecasts;
        for (std::size_t k = begin; k < end; ++k) {
            const std::size_t row = swaps.entries[k].row;
            std::vector<double>& means = forecasts.read(data.candidates, row).means;
            local.move_to(data, row);
            const double before = local.predict(forecasts).location;
            for (std::size_t j = 0; j < means.size(); ++j) {
                if (!swaps.means[j].empty() && !std::isnan(swaps.means[j][k])) means[j] = swaps.means[j][k];
            }
            std::vector<double> followed = values_at(data.weight_covariates, row);
            for (std::size_t c = 0; c < followed.size(); ++c) {
                const WeightCovariate& covariate = data.weight_covariates[c];
                if (covariate.name != swaps.covariates[swaps.entries[k].covariate].name) continue;
                followed[c] = covariate.values.at(swaps.entries[k].donor);
                local.move_to(data.places[row], followed);
            }
            const Prediction after = local.predict(forecasts);
            const auto loss = [&](double link) {
                return data.family->deviance(data.modelled(row), link + data.log_exposure[row]);
            };
            effects[k] = {loss(after.location) - loss(before),
                          loss(predictor.kriger().posterior().model.scaling.centre),
                          predictor.predictive()->mean(after)};
        }
    });
    return effects;
}

}  // namespace

Drivers find_drivers(const Swaps& swaps, const Dataset& data, const Predictor& predictor) {
    Drivers result;
    for (const Swaps::Covariate& covariate : swaps.covariates)
        result.covariates.push_back(
            {covariate, 0, std::vector<double>(covariate.steps.size() + covariate.labels.size())});
    const auto is_sound = [&](const Swaps::Entry& entry) {
        return entry.row < data.rows() && entry.donor < data.rows() && data.roles[entry.row] == Role::train &&
               entry.covariate < result.covariates.size() &&
               (entry.step == Swaps::shuffled || entry.step < result.covariates[entry.covariate].curve.size());
    };
    const auto is_whole = [&](const std::vector<double>& means) {
        return means.empty() || means.size() == swaps.entries.size();
    };
    if (swaps.means.size() != data.candidates.size() || !std::ranges::all_of(swaps.means, is_whole) ||
        !std::ranges::all_of(swaps.entries, is_sound))
        refuse("a run is incomplete");

    const std::vector<Effect> effects = effects_of(swaps, data, predictor);
    std::vector<double> curve_entries(result.covariates.size());
    double null_loss = 0;
    for (std::size_t k = 0; k < effects.size(); ++k) {
        const Swaps::Entry& entry = swaps.entries[k];
        Drivers::Covariate& covariate = result.covariates[entry.covariate];
        if (entry.step == Swaps::shuffled) {
            covariate.importance += effects[k].added_loss;
            null_loss += effects[k].null_loss / result.covariates.size();
        } else {
            covariate.curve[entry.step] += effects[k].predicted;
            ++curve_entries[entry.covariate];
        }
    }
    double total = 0;
    for (Drivers::Covariate& covariate : result.covariates)
        total += covariate.importance = std::fmax(covariate.importance, 0);
    for (std::size_t c = 0; c < result.covariates.size(); ++c) {
        Drivers::Covariate& covariate = result.covariates[c];
        covariate.importance = total > 0 ? covariate.importance / total : 1.0 / result.covariates.size();
        for (double& value : covariate.curve) value *= covariate.curve.size() / curve_entries[c];
    }
    result.added_loss = total / null_loss;
    std::ranges::stable_sort(result.covariates, std::greater(), &Drivers::Covariate::importance);
    return result;
}

}  // namespace bsps
