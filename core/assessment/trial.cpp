#include "core/assessment/trial.h"

#include "core/assessment/evaluation.h"
#include "core/base/parallel.h"
#include "core/model/link_ceiling.h"
#include "core/prediction/leave_out.h"

namespace bsps {

TestedOn question_of(const Dataset& data, const Timeline& timeline) {
    std::array<std::size_t, Names<TestedOn>::list.size()> counts{};
    for (const std::size_t row : data.rows_with(Role::test)) {
        TestedOn own =
            std::ranges::binary_search(timeline.sites(), data.places[row]) ? TestedOn::gaps : TestedOn::new_places;
        if (!timeline.period_at(data.dates[row])) own = TestedOn::other_dates;
        if (data.dates[row] > timeline.date(timeline.rows() - 1)) own = TestedOn::later_dates;
        ++counts.at(static_cast<std::size_t>(own));
    }
    return static_cast<TestedOn>(std::ranges::max_element(counts) - counts.begin());
}

std::vector<std::size_t> judged_rows(const Dataset& data) {
    constexpr std::size_t most_left_out = 20'000;
    if (std::vector<std::size_t> test = data.rows_with(Role::test); !test.empty()) return test;
    std::vector<std::size_t> training = data.rows_with(Role::train);
    if (training.size() <= most_left_out) return training;
    return select(training,
                  select(z_curve_order(select(data.places, training)), spread_indices(training.size(), most_left_out)));
}

std::vector<Prediction> honest_predictions(const Kriger& kriger, const Dataset& data) {
    const std::vector<std::size_t> rows = judged_rows(data);
    const ModelSpec& model = kriger.posterior().model;
    std::vector<Prediction> result(rows.size());
    const Observations known{.weight = data.family->row_weights(select(data.observed, rows), data.trials_at(rows))};
    std::optional<FittedLinks> links;
    if (data.roles[rows.front()] == Role::train)
        links.emplace(kriger, select(data.places, data.rows_with(Role::train)));
    parallel_blocks(rows.size(), 512, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(kriger);
        RowForecasts forecasts;
        for (std::size_t k = begin; k < end; ++k) {
            const std::size_t row = rows[k];
            local.move_to(data, row);
            Prediction link = local.predict_link(forecasts.read(data.candidates, row));
            link.location += data.log_exposure[row];
            if (!data.trials.empty()) link.trials = data.trials[row];
            const double power = links ? kriger.noise().row_power(link, local) : 1;
            link.noise_variance += data.error_variance(row, link.location);
            if (links) {
                const auto [fitted, own] = links->at(data.places[row], local, forecasts, link);
                const LeftOutRow left{data.modelled(row), known.weight_of(k), power};
                link = leave_out(fitted, own, left, model, kriger.mean_hyper().tail());
            }
            result[k] = model.observed(link, data.log_exposure[row]);
        }
    });
    return result;
}

Trial trial_of(const Dataset& data, const Predictor& predictor, const Results& results, const ConstantWeights& rival,
               double level) {
    const std::vector<std::size_t> rows = judged_rows(data);
    const bool held_out = data.roles[rows.front()] == Role::test;
    const auto forecaster = [&](const std::vector<Prediction>& predictions) {
        return Forecaster::of(predictor.predictive(), predictions);
    };
    Trial trial;
    trial.family = data.family;
    trial.places = select(data.places, rows);
    trial.observed = select(data.observed, rows);
    trial.level = level;
    trial.held_out = held_out;
    const bool dated = predictor.timeline() != nullptr;
    if (dated) trial.without_dates = forecaster(honest_predictions(predictor.kriger(), data));
    if (dated && question_of(data, *predictor.timeline()) >= TestedOn::other_dates)
        trial.dates = select(data.dates, rows);
    if (held_out) {
        trial.synthesis = forecaster(select(results.predictions, rows));
    } else {
        trial.synthesis = forecaster(dated ? predictor.predict_from_others(data, rows)
                                           : honest_predictions(predictor.kriger(), data));
    }
    for (const Forecasts& candidate : data.candidates)
        trial.candidates.push_back(forecaster_of(candidate.subset(rows), select(data.log_exposure, rows), data.family,
                                                 data.link(), data.trials_at(rows)));
    if (rival.predictions.size() != rows.size()) return trial;
    const double ceiling = predictor.kriger().posterior().model.link_ceiling.value_or(infinity);
    trial.constant_weights =
        Forecaster::of(data.within_bounds(data.log_response ? logged_response(rival.tail, ceiling)
                                                            : data.family->predictive(data.link(), rival.tail)),
                       rival.predictions);
    return trial;
}

}  // namespace bsps
