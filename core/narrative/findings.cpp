#include "core/narrative/findings.h"

#include "core/base/text.h"
#include "core/narrative/dates_text.h"
#include "core/narrative/trust_text.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

constexpr double nearly_all = 0.995;

std::size_t best_candidate(const ScoreTable& table, Metric metric) {
    std::size_t best = 1;
    for (std::size_t i = 1; i < table.size() && table[i].kind == Entrant::candidate; ++i) {
        if ((table[i].scores[metric] - table[best].scores[metric]) * sense(metric) > 0) best = i;
    }
    return best;
}

Tone tone_of(Answer answer) {
    return answer == Answer::yes ? Tone::good : (answer == Answer::no ? Tone::bad : Tone::neutral);
}

/// The rows that the verdicts rest on.
std::string basis(const Run& run) {
    return run.evaluation
               ? counted(run.verdicts.rows, "{} held-out row", "{} held-out rows")
               : counted(run.verdicts.rows, "{} training row, left out,", "{} training rows, each left out in turn,");
}

/// What a claim of accuracy takes for granted about the models.
std::string provenance(const std::vector<CandidateSpec>& specs, const Notices& warnings) {
    if (warns_of(warnings, Warning::in_sample_candidate))
        return say("But a model has seen its training rows, which flatters any score on them.");
    const auto is_unknown = [](const CandidateSpec& spec) {
        return spec.model.empty() && spec.fitted == Provenance::unknown;
    };
    if (std::ranges::any_of(specs, is_unknown) || specs.empty())
        return say("This assumes that the attached models had not seen these rows.");
    const bool attached = std::ranges::count(specs, "", &CandidateSpec::model) > 0;
    return say(attached ? "The attached models are stated not to have seen these rows."
                        : "No model had seen these rows.");
}

/// A gap that looks large and still proves nothing needs its reason.
std::string doubt_about(double share) {
    return say(std::abs(share) > 0.2 ? "The gap looks large, but too few places show it to rule out chance."
                                     : "The gap could be chance.");
}

/// The synthesis against its best candidate.
struct Contrast {
    Answer answer;
    bool worse;
    std::string rows;
    Metric metric;
    double own;
    double best;
    std::string rival;
    std::string units;
    std::optional<TestedOn> tested_on;

    Finding worded(std::string question, const std::vector<CandidateSpec>& specs, const Notices& warnings) const {
        const bool seen = warns_of(warnings, Warning::in_sample_candidate);
        const char* opening = answer == Answer::yes ? "Yes." : (seen ? "It cannot be told." : "Not clearly.");
        if (answer == Answer::no)
            opening = worse ? "No, it is worse than the best single model."
                            : "No, it is no better than the best single model.";
        const double gap = (metric == Metric::auc ? (1 - own) / (1 - best) : own / best) - 1;
        const std::string evidence =
            metric == Metric::auc
                ? say("On {} it ranks a yes above a no {:.1f}% of the time; the best single model, {}, does so {:.1f}% "
                      "of the time.",
                      rows, 100 * own, rival, 100 * best)
                : say(own <= best ? "On {} its root mean squared error is {}, against {} for the best single model, "
                                    "{}: {} lower."
                                  : "On {} its root mean squared error is {}, against {} for the best single model, "
                                    "{}: {} higher.",
                      rows, quantity_text(std::sqrt(own), units), quantity_text(std::sqrt(best), units), rival,
                      readable(100 * std::abs(std::sqrt(own / best) - 1), 2) + "%");
        return {std::move(question),
                sentences({say(opening), evidence, answer == Answer::unclear && !seen ? doubt_about(gap) : "",
                           question_text(tested_on), provenance(specs, warnings)}),
                answer == Answer::no && !worse ? Tone::neutral : tone_of(answer)};
    }
};

}  // namespace

std::string whereabouts(const Dataset& data, const Rows& all, const Rows& rows) {
    if (rows.size() > 0.7 * all.size()) return "";
    std::vector<double> x = data.x;
    if (data.crs.geographic) unwrap_longitudes(x);
    std::size_t central_axes = 0;
    // By the map's extent, as a reader sees it, and not by where the sites are densest.
    const auto place_along = [&](const std::vector<double>& axis) -> std::size_t {
        const double low = quantile(select(axis, all), 0.001);
        const double length = quantile(select(axis, all), 0.999) - low;
        const auto mostly_within = [&](double from, double to) {
            return std::ranges::count_if(rows, [&](std::size_t row) {
                       return axis[row] > low + from * length && axis[row] < low + to * length;
                   }) > 0.75 * rows.size();
        };
        if (mostly_within(0.3, 0.7)) {
            ++central_axes;
            return 1;
        }
        return mostly_within(-1, 0.5) ? 0 : (mostly_within(0.5, 2) ? 2 : 1);
    };
    static constexpr std::array quarters{
        "That is mostly in the south-west.", "That is mostly in the south.",  "That is mostly in the south-east.",
        "That is mostly in the west.",       "That is mostly in the centre.", "That is mostly in the east.",
        "That is mostly in the north-west.", "That is mostly in the north.",  "That is mostly in the north-east."};
    const std::size_t quarter = 3 * place_along(data.y) + place_along(x);
    return quarter == 4 && central_axes < 2 ? "" : say(quarters.at(quarter));
}

std::string with_full_stop(const std::string& text) {
    return text + (language_code() == "ja" ? "。" : ".");
}

std::string weight_text(double weight) {
    return fmt::format("{:.2f}", std::round(100 * weight) / 100 + 0.0);  // never -0.00
}

std::string sentences(const std::vector<std::string>& parts) {
    std::string text;
    for (const std::string& part : parts)
        text += text.empty() || part.empty() || text.ends_with("。") ? part : " " + part;
    return text;
}

Finding is_it_better(const Run& run) {
    const std::string question = say("Is the combination better?");
    const Verdicts& verdicts = run.verdicts;
    if (std::isnan(verdicts.own_score))
        return {question, say("The held-out rows are all of one class, so this cannot be judged. Hold out more rows.")};
    return Contrast{verdicts.better,
                    verdicts.worse,
                    basis(run),
                    run.data->family->metrics.front(),
                    verdicts.own_score,
                    verdicts.best_score,
                    model_name(run, verdicts.best_candidate),
                    units_of(run),
                    run.tested_on}
        .worded(question, run.recipe.candidates, run.warnings);
}

Finding do_weights_vary(const Run& run) {
    const std::string question = say("Do the weights vary over the map?");
    const double gain = run.verdicts.gain_by_varying;
    if (std::isnan(gain))
        return {question, say("This run was not compared with constant weights. Continue it, or run it again.")};
    static constexpr std::array comparisons{
        "On {} the squared error is {:.1f}% higher than with constant weights.",
        "On {} the squared error is {:.1f}% lower than with constant weights.",
        "On {} the share of wrong rankings is {:.1f}% higher than with constant weights.",
        "On {} the share of wrong rankings is {:.1f}% lower than with constant weights."};
    const std::string evidence =
        sentences({say(comparisons.at((run.data->family->squared_error == Metric::auc ? 2 : 0) + (gain > 0 ? 1 : 0)),
                       basis(run), 100 * std::abs(gain)),
                   run.date_model ? say("This compares the weights alone, without the dates' fields.") : ""});
    if (run.verdicts.weights_vary == Answer::yes) return {question, sentences({say("Yes."), evidence}), Tone::good};
    if (run.verdicts.weights_vary == Answer::no)
        return {question, sentences({say("No: one set of weights serves the whole map."), evidence})};
    return {question, sentences({say("Not clearly."), evidence, doubt_about(gain),
                                 say("Do not read much into their patterns.")})};
}

Finding does_it_hold_up(const Validation& validation) {
    const std::vector<ScoreTable> tables = validation.finished();
    const Metric metric = validation.family->metrics.front();
    ScoreTable table = mean_table(tables);
    // --auto may choose a candidate in some folds only, which may be the easy ones.
    std::erase_if(table, [&](const ScoreLine& line) {
        const auto lacks_it = [&](const ScoreTable& fold) {
            return std::ranges::count(fold, line.name, &ScoreLine::name) == 0;
        };
        return line.kind == Entrant::candidate && std::ranges::any_of(tables, lacks_it);
    });
    const ScoreLine& rival = table.at(best_candidate(table, metric));
    const Difference gap = validation.difference(rival, metric);
    const double gain = -sense(metric) * gap.value;
    const bool seen = warns_of(validation.warnings, Warning::in_sample_candidate);
    const bool worse = gain < -2 * gap.standard_error;
    const Answer answer = gain > 2 * gap.standard_error && !seen ? Answer::yes : (worse ? Answer::no : Answer::unclear);
    std::string folds = counted(tables.size(), "{} spatial fold", "{} spatial folds");
    if (validation.plan.scheme == Scheme::random) folds = counted(tables.size(), "{} random fold", "{} random folds");
    if (validation.plan.scheme == Scheme::matched)
        folds = counted(tables.size(), "{} fold that matches the map", "{} folds that match the map");
    std::optional<TestedOn> tested_on;
    if (!validation.asked.time.empty()) tested_on = TestedOn::new_places;
    if (validation.plan.scheme == Scheme::forward) {
        folds = counted(tables.size(), "{} stretch of later dates", "{} stretches of later dates");
        tested_on = TestedOn::later_dates;
    }
    return Contrast{answer,
                    worse,
                    folds,
                    metric,
                    table.front().scores[metric],
                    rival.scores[metric],
                    prose_name(validation.asked, rival),
                    validation.family->link.probability ? "" : validation.asked.units,
                    tested_on}
        .worded(say("Is it better over many splits?"), validation.asked.candidates, validation.warnings);
}

std::vector<double> leader_shares(const Run& run) {
    const Rows rows = run.data->rows_with(Role::train);
    std::vector<double> shares(run.data->names.size());
    for (const std::size_t row : rows) shares[static_cast<std::size_t>(run.results.leader[row])] += 1.0 / rows.size();
    return shares;
}

bool has_one_leader(const Run& run) {
    return run.verdicts.weights_vary == Answer::no || std::ranges::max(leader_shares(run)) > nearly_all;
}

Finding who_leads(const Run& run) {
    const std::string question = say("Which model has the largest weight?");
    const std::vector<std::string> names = prose_names(run.settings, run.data->names);
    if (names.size() == 1)
        return {question,
                say("There is only one model, {}. Its weight shows where it is stretched or damped.", names.front())};
    if (run.verdicts.weights_vary == Answer::no) {
        std::vector<std::string> weights;
        weights.reserve(names.size());
        for (std::size_t j = 0; j < names.size(); ++j)
            weights.push_back(fmt::format("{} {}", names[j], weight_text(run.mean_weights[j])));
        return {question,
                say("None leads in one place more than in another. The weights are about: {}.", join(weights, ", "))};
    }
    const std::vector<double> shares = leader_shares(run);
    std::vector<std::size_t> order = indices(names.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t j) { return shares[j]; });
    const Rows training = run.data->rows_with(Role::train);
    const double clear = static_cast<double>(std::ranges::count_if(
                             training, [&](std::size_t row) { return run.results.leader_probability[row] > 0.8F; })) /
                         training.size();
    std::vector<std::string> parts{clear < 0.02 ? say("None clearly: the weights are too unsure to rank.") : ""};
    for (const std::size_t j : std::span(order).first(std::min<std::size_t>(order.size(), 4))) {
        if (shares[j] < 0.02) break;
        Rows own = training;
        std::erase_if(own, [&](std::size_t row) { return run.results.leader[row] != j; });
        parts.push_back(say(shares[j] > nearly_all ? "The model {0} has the largest weight everywhere."
                                                   : "The model {0} has the largest weight at {1} of the sites.",
                            names[j], percent(shares[j])));
        parts.push_back(whereabouts(*run.data, training, own));
    }
    if (clear >= 0.02) parts.push_back(say("The lead is clear at {} of the sites.", percent(clear)));
    if (order.front() == run.verdicts.worst_candidate && order.front() != run.verdicts.best_candidate)
        parts.push_back(
            say("On its own, {} is the least accurate model: a weight says what a model adds to the others.",
                names[order.front()]));
    return {question, sentences(parts)};
}

Finding where_all_miss(const Run& run) {
    const std::string question = say("Where do all models miss?");
    const Rows training = run.data->rows_with(Role::train);
    std::vector<std::string> parts;
    for (const int side : {1, -1}) {
        Rows rows = training;
        std::erase_if(rows, [&](std::size_t row) {
            return side * (run.results.mean[0][row] - run.mean_intercept) < 2 * run.results.sd[0][row];
        });
        const double share = static_cast<double>(rows.size()) / training.size();
        if (share < 0.01) continue;
        parts.push_back(say(side > 0 ? "Even when weighted, the models are clearly too low at {} of the sites."
                                     : "Even when weighted, the models are clearly too high at {} of the sites.",
                            percent(share)));
        parts.push_back(whereabouts(*run.data, training, rows));
    }
    if (parts.empty())
        return {question,
                say("Nowhere clearly. Once they are weighted, the models leave no area that stands out from the rest."),
                Tone::good};
    parts.push_back(say("The combination corrects for this, but something that none of them knows is at work there."));
    return {question, sentences(parts)};
}

std::string map_error_text(const Run& run) {
    if (!run.expected || run.data->family->background) return {};
    const std::string error = value_text(run, run.expected->rmse);
    if (run.expected->over_rows)
        return say("At the {} without a response, expect a root mean squared error of about {}.",
                   counted(run.expected->places, "{} row", "{} rows"), error);
    return say(run.recipe.outline ? "Over the study area, expect a root mean squared error of about {}."
                                  : "Over the ground near the data, expect a root mean squared error of about {}.",
               error);
}

std::string tested_share_text(const Run& run) {
    if (!run.expected) return {};
    return say(run.expected->is_tested()
                   ? "The test reached as far from the data as {} of the map lies."
                   : "Only {} of the map lies as near to the data as the test did. The rest is untested.",
               percent(run.expected->tested));
}

Finding how_far_off(const Run& run) {
    const std::string question = say("How far off is the map?");
    if (!run.expected) return {question, say("This run has no estimate of that. Run it again for one.")};
    const std::string at_samples = run.data->family->classes ? ""
                                                             : say("At the samples that were tested it is {}.",
                                                                   value_text(run, std::sqrt(run.verdicts.own_score)));
    return {question, sentences({map_error_text(run), at_samples, tested_share_text(run)})};
}

Finding can_it_be_trusted(const Run& run) {
    const Verdicts& verdicts = run.verdicts;
    const std::string question = say(run.data->family->trust_question);
    if (run.data->family->background) {
        const std::string index = std::isnan(verdicts.boyce)
                                      ? say("These rows cannot tell.")
                                      : say("On {} the Boyce index is {:.2f}: it is 1 if records grow steadily denser "
                                            "as the map rises, and 0 if the map is no guide.",
                                            basis(run), verdicts.boyce);
        return {question, sentences({index, say("The map ranks places, and its values are not probabilities.")})};
    }
    const bool chances = run.data->family->classes;
    const bool seen = warns_of(run.warnings, Warning::in_sample_candidate);
    const double level = run.settings.level;
    const bool wild = warns_of(run.warnings, Warning::wild_predictions);
    const char* opening = seen || wild ? "It cannot be told." : "Perhaps: these rows cannot settle it.";
    if (verdicts.calibrated == Answer::no) opening = chances ? "Only roughly." : "No, they are too narrow.";
    if (verdicts.calibrated == Answer::yes)
        opening = verdicts.coverage.value > level + std::max(verdicts.coverage.margin, 0.02)
                      ? "Yes, though they are wider than they need be."
                      : "Yes.";
    std::vector parts{say(opening), chances ? say("On {} the stated chances differ from how often the outcome happened "
                                                  "by {:.1f} percentage points on average.",
                                                  basis(run), 100 * verdicts.miscalibration)
                                            : say("On {} the {} intervals hold {} of the values.", basis(run),
                                                  percent(level), percent(verdicts.coverage.value))};
    parts.push_back(question_text(run.tested_on));
    if (run.expected && !run.expected->is_tested())
        parts.push_back(say("Those rows lie nearer to the data than most of the map does."));
    if (run.approximate() && !chances) parts.push_back(say("They come from a quick fit, and are approximate."));
    if (seen)
        parts.push_back(run.widths_from_unseen_rows
                            ? say("A model has seen its training rows, so the held-out ones set the uncertainty.")
                            : provenance({}, run.warnings));
    return {question, sentences(parts), tone_of(verdicts.calibrated)};
}

Finding did_it_converge(const Run& run) {
    const std::string question = say("Did the run converge?");
    if (!run.convergence)
        return {question, say("This was a quick approximation, which has no such check. Use a full run for results "
                              "that you will present.")};
    const Convergence& state = *run.convergence;
    if (state.converged())
        return {question,
                say("The chains agree, and a typical weight rests on the equivalent of {} independent draws.",
                    readable(state.ess_median, 2)),
                Tone::good};
    if (state.mixed())
        return {question,
                say("The chains agree, but over {} of their moves diverged, which can bias the maps. Run it "
                    "again with another seed, and compare the maps.",
                    percent(highest_divergent_share)),
                Tone::bad};
    return {question,
            sentences({say(state.rhat_p99 > highest_rhat
                               ? "The chains still disagree, so the maps could change with more draws."
                               : "There are too few independent draws, so the maps could change with more."),
                       say(run.settings.engine.method == Method::gibbs
                               ? "The published sampler is slow to converge; a full run usually does so in seconds."
                               : "Continue the run before you present it.")}),
            Tone::bad};
}

std::vector<Finding> findings(const Run& run) {
    Finding convergence = did_it_converge(run);
    if (run.convergence)
        convergence.answer = sentences({say(convergence.tone == Tone::good ? "Yes." : "No."), convergence.answer});
    std::vector all{is_it_better(run), which_is_most_accurate(run), what_each_adds(run), do_weights_vary(run),
                    who_leads(run),    where_all_miss(run),         how_far_off(run),    can_it_be_trusted(run),
                    convergence};
    if (!run.following.empty()) all.push_back(what_weights_follow(run));
    return all;
}

}  // namespace bsps
