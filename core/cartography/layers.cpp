#include "core/cartography/layers.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/prediction/overlap.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

using In = const LayerInput&;
using Row = std::size_t;

double candidate_guess(In in, Row row) {
    if (in.data.candidates.empty() || in.data.roles[row] == Role::skipped) return missing;
    if (in.data.was_filled(in.view.candidate, row)) return missing;
    const Forecasts& forecasts = in.data.candidates[in.view.candidate];
    return in.run.predictor->predictive()->stated(
        {forecasts.mean[row] + in.data.log_exposure[row], forecasts.variance[row]});
}

/// It is 1 where the weight's 95% interval ends at zero.
double weight_evidence(In in, Row row) {
    constexpr double interval_in_sds = 1.96;
    const std::size_t j = in.view.candidate + 1;
    return std::abs(in.results.mean[j][row]) / (interval_in_sds * in.results.sd[j][row]);
}

/// Where one set of weights serves the whole map, a change of leader is noise, and only the overall leader is painted.
double leader_at(In in, Row row) {
    if (in.run.verdicts.weights_vary != Answer::no || std::isnan(in.results.leader[row])) return in.results.leader[row];
    return std::ranges::max_element(in.run.mean_weights) - in.run.mean_weights.begin();
}

/// This and the next reach 1 where the findings begin to call a thing clear.
double lead_evidence(In in, Row row) {
    return leader_at(in, row) != in.results.leader[row] ? 0 : in.results.leader_probability[row] / 0.8;
}

/// The number after the last candidate's stands for no clear difference.
double winner_at(In in, Row row) {
    if (in.results.most_accurate_probability[row] < Accuracy::clear_probability) return in.run.data->names.size();
    return in.results.most_accurate[row];
}

double shift_evidence(In in, Row row) {
    return std::abs(in.results.mean[0][row] - in.run.mean_intercept) / (2 * in.results.sd[0][row]);
}

double is_present(In in, Row row) {
    return std::isnan(in.results.predicted[row])
               ? missing
               : static_cast<double>(in.results.predicted[row] >= in.view.threshold.value_or(0));
}

/// Models of the location alone stay among the observed values, though their out-of-fold ones span a little less.
double prediction_evidence(In in, Row row) {
    // Beside a date's readings, a candidate that passes its training range is no guess either.
    if (in.run.date_model)
        return (static_cast<unsigned>(in.results.extrapolation[row]) & ~outside_training_range) == 0 ? 2 : 0;
    const bool interpolated = !in.run.swaps && in.run.models.size() == in.run.data->names.size();
    return (static_cast<unsigned>(in.results.extrapolation[row]) & (interpolated ? far_from_data : ~0U)) == 0 ? 2 : 0;
}

double interval_miss(In in, Row row) {
    const Run& run = in.run.judged();
    if (run.data->roles[row] != Role::test) return missing;
    if (run.data->observed[row] < run.results.lower[row]) return 1;
    return run.data->observed[row] > run.results.upper[row] ? 2 : 0;
}

std::vector<Layer> make_layers() {
    using enum Layer::Colouring;
    using enum Layer::Reach;
    using Unit = Layer::Unit;
    return {
        {LayerId::leader, "Largest weight", "Which model has the largest weight",
         "The colour is the model that counts most in the blend. It need not be the most accurate.", 0, anywhere,
         leader, "", Unit::none, leader_at, lead_evidence},
        {LayerId::weight, "Weight of each model", "Weight of {0}",
         "How much this model counts at each place. Below zero, the combination leans against it.", 1, anywhere,
         weights, "Orange to purple", Unit::none,
         [](In in, Row r) { return in.results.mean[in.view.candidate + 1][r]; }, weight_evidence},
        {LayerId::weight_sd,
         "Uncertainty of a weight",
         "Uncertainty of the weight of {0}",
         "The standard deviation of the weight. It is larger where data are few or the models agree.",
         1,
         anywhere,
         sequential,
         "Magma",
         Unit::none,
         [](In in, Row r) { return in.results.sd[in.view.candidate + 1][r]; },
         {}},
        {LayerId::share, "Share of each model", "Share of {0}",
         "The size of this model's weight as a part of all. A large share can come from a negative weight.", 1,
         anywhere, share, "Blues", Unit::share, [](In in, Row r) { return in.results.share(in.view.candidate, r); },
         weight_evidence},
        {LayerId::intercept, "What all models miss", "What all models miss",
         "The shift left after weighting. Above its mean the models are all too low; below it, too high.", 0, anywhere,
         about_mean, "Brown to green", Unit::link, [](In in, Row r) { return in.results.mean[0][r]; }, shift_evidence},
        {LayerId::prediction, "Prediction", "Predicted {3}",
         "What to expect at each place, from all the models together.", 0, with_rasters, sequential, "Yellow to blue",
         Unit::response, [](In in, Row r) { return in.results.predicted[r]; }, prediction_evidence},
        {LayerId::lower, "Lower bound", "Lower bound of the prediction", "The true value is unlikely to be below this.",
         0, with_rasters, sequential, "Yellow to blue", Unit::response,
         [](In in, Row r) { return in.results.lower[r]; }, prediction_evidence},
        {LayerId::upper, "Upper bound", "Upper bound of the prediction", "The true value is unlikely to be above this.",
         0, with_rasters, sequential, "Yellow to blue", Unit::response,
         [](In in, Row r) { return in.results.upper[r]; }, prediction_evidence},
        {LayerId::width,
         "Interval width",
         "How unsure the prediction is",
         "The width of the interval: the upper bound minus the lower one.",
         0,
         with_rasters,
         sequential,
         "Magma",
         Unit::width,
         [](In in, Row r) { return in.results.upper[r] - in.results.lower[r]; },
         {}},
        {LayerId::exceedance, "Chance of exceeding", "Chance of exceeding {2}",
         "The probability that a new observation is above the limit.", 0, with_rasters, share, "Magma", Unit::share,
         [](In in, Row r) {
             return 1 - in.run.predictor->predictive()->cdf(in.results.predictions[r], in.view.threshold.value_or(0));
         },
         prediction_evidence},
        {LayerId::present, "Yes or no", "Yes or no for {3}, at a cutoff of {2}",
         "Yes wherever the prediction reaches the cutoff.", 0, with_rasters, present, "", Unit::none, is_present,
         prediction_evidence},
        {LayerId::error,
         "Errors on held-out rows",
         "Errors on held-out rows",
         "Observed minus predicted. Patches of one colour would mean that a pattern is still being missed.",
         0,
         points,
         about_zero,
         "Brown to green",
         Unit::error,
         [](In in, Row r) {
             const Run& run = in.run.judged();
             return run.data->roles[r] == Role::test ? run.data->observed[r] - run.results.predicted[r] : missing;
         },
         {}},
        {LayerId::misses,
         "Interval misses",
         "Where the intervals missed",
         "Held-out values outside their intervals. A few are expected, and they should not cluster.",
         0,
         points,
         misses,
         "",
         Unit::none,
         interval_miss,
         {}},
        {LayerId::overlap,
         "Overlap between models",
         "Overlap between {0} and {1}",
         "The correlation of the two models' errors, given the response. Below zero, either could explain it.",
         2,
         points,
         about_zero,
         "Orange to purple",
         Unit::none,
         {},
         {}},
        {LayerId::candidate,
         "Each model's prediction",
         "Prediction of {0}",
         "What this model says on its own.",
         1,
         with_rasters,
         sequential,
         "Yellow to blue",
         Unit::response,
         candidate_guess,
         {}},
        {LayerId::candidate_error,
         "Each model's error",
         "Error of {0}",
         "Observed minus this model's own prediction.",
         1,
         points,
         about_zero,
         "Brown to green",
         Unit::error,
         [](In in, Row r) { return in.data.observed[r] - candidate_guess(in, r); },
         {}},
        {LayerId::most_accurate,
         "Most accurate model",
         "Which model is the most accurate",
         "The colour is the model with the smallest errors near each place, on its own. Grey is where the data cannot "
         "tell.",
         0,
         anywhere,
         winner,
         "",
         Unit::none,
         winner_at,
         {}},
        {LayerId::local_error,
         "How far off each model is",
         "How far off {0} is",
         "This model's root mean squared error near each place, on its own. All models share one scale.",
         1,
         anywhere,
         sequential,
         "Magma",
         Unit::miss,
         [](In in, Row r) { return in.results.own_error[in.view.candidate][r]; },
         {}},
        {LayerId::local_bias,
         "Bias of each model",
         "Bias of {0}",
         "How far this model is too high near each place, on average. Below zero, it is too low.",
         1,
         anywhere,
         about_zero,
         "Brown to green",
         Unit::bias,
         [](In in, Row r) { return in.results.own_bias[in.view.candidate][r]; },
         {}},
    };
}

void fill_overlap(In in, std::size_t begin, std::size_t end, std::vector<float>& values) {
    const Kriger& kriger = in.run.predictor->kriger();
    LocalPosterior local(kriger);
    RowForecasts forecasts;
    for (std::size_t row = begin; row < end; ++row) {
        if (in.data.roles[row] != Role::train) continue;
        local.move_to(in.data, row);
        values[row] = factor_correlation(
            kriger, local,
            {in.data.modelled(row), in.data.log_exposure[row], forecasts.read(in.data.candidates, row),
             in.data.trials.empty() ? 1 : in.data.trials[row]},
            in.view.candidate, in.view.second_candidate);
    }
}

}  // namespace

const std::vector<Layer>& layers() {
    static const std::vector<Layer> all = make_layers();
    return all;
}

const Layer& layer_of(const MapView& view) {
    const auto found = std::ranges::find(layers(), view.layer, &Layer::id);
    return found != layers().end() ? *found : layers().front();
}

std::string why_unavailable(const Layer& layer, const Run& run) {
    if ((layer.id == LayerId::error || layer.id == LayerId::misses) && !run.evaluation)
        return say("No rows were held out.");
    if (layer.id == LayerId::most_accurate && run.data->names.size() < 2) return say("This needs two models.");
    if (layer.id == LayerId::present && !run.data->family->classes)
        return say("This is for a response of two classes.");
    if (layer.id == LayerId::misses && run.data->family->classes)
        return say("A binary response's intervals are for its probability, which is never observed.");
    const auto has_variance = [](const CandidateSpec& spec) {
        return spec.uncertainty != Uncertainty::none || !spec.model.empty();
    };
    if (layer.id == LayerId::overlap && std::ranges::count_if(run.recipe.candidates, has_variance) < 2)
        return say("This needs two models that have a variance.");
    return {};
}

MapView settled(MapView view, const Run& run) {
    if (!why_unavailable(layer_of(view), run).empty()) view.layer = LayerId::leader;
    const std::size_t count = run.data->names.size();
    view.candidate = std::min(view.candidate, count - 1);
    if (view.second_candidate >= count || view.second_candidate == view.candidate)
        view.second_candidate = (view.candidate + 1) % count;
    if (!view.threshold && view.layer == LayerId::present) view.threshold = run.usual_cutoff();
    if (!view.threshold && view.layer == LayerId::exceedance) {
        const double high = run.data->family->classes
                                ? 0.5
                                : quantile(select(run.data->observed, spread_indices(run.data->rows(), 20'000)), 0.75);
        const double step = round_down(std::max(std::abs(high), 1e-300)) / 50;
        view.threshold = std::isfinite(high) ? std::round(high / step) * step : 0;
    }
    return view;
}

DateRange dates_of(const MapView& view, const Run& run) {
    const Layer& layer = layer_of(view);
    const bool of_weights = layer.reach == Layer::Reach::anywhere;
    if (of_weights && (!run.follows_season() || view.when.dates.empty())) return {};
    DateRange range = DateRange::of_map(run, view.when);
    if (of_weights) return {range.axis, {range.dates[range.dates.size() / 2]}};
    if (range.is_summed() && layer.unit == Layer::Unit::error) range.summing = Summing::mean;
    if (range.is_summed() && (layer.unit == Layer::Unit::none || layer.unit == Layer::Unit::share)) return range.last();
    return range;
}

std::string why_only_at_rows(const Layer& layer, const Run& run) {
    if (layer.reach == Layer::Reach::points) return say("This exists only where there is an observation.");
    if (layer.reach != Layer::Reach::anywhere) return {};
    const std::vector<std::string> averaged = run.averaged_weight_covariates();
    std::vector<std::string> lacking;
    for (std::size_t c = 0; c < run.following.size(); ++c) {
        const std::string& name = run.recipe.weight_columns[c].name;
        if (run.following[c].answer == Answer::yes && std::ranges::count(averaged, name) > 0) lacking.push_back(name);
    }
    return lacking.empty()
               ? ""
               : say("The weights follow {}, so a surface of this needs a raster of that.", listing(lacking));
}

std::vector<std::string> covariates_held_typical(const MapView& view, const Run& run) {
    if (!view.as_surface || layer_of(view).reach != Layer::Reach::with_rasters || !run.can_fill_cells()) return {};
    const std::vector<std::string> typical = run.covariates_without_rasters();
    const auto lacks_group = [&](const auto& model) {
        const std::string group = Formula::parse(model->formula).group;
        return !group.empty() && std::ranges::count(typical, group) == 0;
    };
    return std::ranges::any_of(run.models, lacks_group) ? std::vector<std::string>() : typical;
}

std::string map_title(const MapView& view, const Run& run) {
    const MapView own = settled(view, run);
    const Layer& layer = layer_of(own);
    if (own.layer == LayerId::weights) return say("Weight of each model for {}", response_name(run));
    std::string title =
        say(layer.title, model_name(run, own.candidate), model_name(run, own.second_candidate),
            quantity_text(own.threshold.value_or(0), units_of(run), layer.id == LayerId::present ? 3 : 6),
            layer.id == LayerId::prediction ? say(run.data->link().response_caption, response_name(run))
                                            : response_name(run));
    const DateRange range = dates_of(own, run);
    title = range.dates.empty() && run.follows_season() ? say("{}, over the whole year", title) : range.dated(title);
    if (const std::vector<std::string> typical = covariates_held_typical(own, run); !typical.empty()) {
        std::string names = listing(typical, 2);
        std::erase(names, '"');
        title = say("{}, at typical values of {}", title, names);
    }
    const bool about_spread = layer.id == LayerId::weight_sd || layer.id == LayerId::lower ||
                              layer.id == LayerId::upper || layer.id == LayerId::width ||
                              layer.id == LayerId::exceedance || layer.id == LayerId::misses;
    return run.approximate() && about_spread ? say("{} (approximate)", title) : title;
}

std::vector<float> layer_values(const LayerInput& input, const Job& job) {
    const Layer& layer = layer_of(input.view);
    std::vector<float> values(input.data.rows(), static_cast<float>(missing));
    parallel_blocks(values.size(), 2048, [&](std::size_t begin, std::size_t end) {
        job.check();
        if (!layer.value) fill_overlap(input, begin, end, values);
        for (std::size_t row = begin; row < end && layer.value; ++row) values[row] = layer.value(input, row);
    });
    return values;
}

std::string doubt_of(const Layer& layer) {
    if (layer.id == LayerId::leader) return say("No clear leader");
    if (layer.id == LayerId::intercept) return say("No clear shift");
    return say(layer.reach == Layer::Reach::with_rasters ? "Beyond the data" : "The weight could be zero");
}

std::vector<float> layer_evidence(const LayerInput& input) {
    const Layer& layer = layer_of(input.view);
    std::vector<float> values(layer.evidence ? input.data.rows() : 0);
    for (std::size_t row = 0; row < values.size(); ++row) {
        const bool is_on_map = input.data.roles[row] != Role::skipped;
        values[row] = is_on_map ? std::fmin(layer.evidence(input, row), 2) : missing;
    }
    return values;
}

std::vector<float> point_values(const Run& run, const MapView& view, const Job& job) {
    return layer_values({run, *run.data, run.results, settled(view, run)}, job);
}

}  // namespace bsps
