#include "core/narrative/findings.h"

#include "core/base/text.h"
#include "core/project/judgement.h"

namespace bsps {
namespace {

/// Where on the map some rows lie, such as ", mostly in the north-east". Nothing if they are most of all, or scattered.
std::string whereabouts(const Dataset& data, const Rows& all, const Rows& rows) {
    if (rows.size() > 0.7 * all.size()) return "";
    std::vector<double> x = data.x;
    if (data.crs.geographic) unwrap_longitudes(x);
    std::vector<std::string> words;
    std::size_t central_axes = 0;
    // By the map's extent, as a reader sees it, and not by where the sites are densest.
    const auto place_along = [&](const std::vector<double>& axis, const char* low_side, const char* high_side) {
        const double low = quantile(select(axis, all), 0.001);
        const double length = quantile(select(axis, all), 0.999) - low;
        const auto mostly_within = [&](double from, double to) {
            return std::ranges::count_if(rows, [&](std::size_t row) {
                       return axis[row] > low + from * length && axis[row] < low + to * length;
                   }) > 0.75 * rows.size();
        };
        if (mostly_within(0.3, 0.7)) {
            ++central_axes;
        } else if (mostly_within(-1, 0.5)) {
            words.emplace_back(low_side);
        } else if (mostly_within(0.5, 2)) {
            words.emplace_back(high_side);
        }
    };
    place_along(data.y, "south", "north");
    place_along(x, "west", "east");
    if (central_axes == 2) words = {"centre"};
    return words.empty() ? "" : ", mostly in the " + join(words, "-");
}

std::string at_share(double share) {
    return share > 0.995 ? "everywhere" : fmt::format("at {} of the sites", percent(share));
}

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
    return run.evaluation ? counted(run.verdicts.rows, "held-out row")
                          : counted(run.verdicts.rows, "training row") + ", each left out in turn,";
}

/// What a claim of accuracy takes for granted about the models, as a sentence after a space.
std::string provenance(const std::vector<CandidateSpec>& specs, const Notices& warnings) {
    if (has_in_sample_candidate(warnings))
        return " But a model has seen its training rows, which flatters any score on them.";
    const auto is_unknown = [](const CandidateSpec& spec) {
        return spec.model.empty() && spec.fitted == Provenance::unknown;
    };
    if (std::ranges::any_of(specs, is_unknown) || specs.empty())
        return " This assumes that the attached models had not seen these rows.";
    const bool attached = std::ranges::count(specs, "", &CandidateSpec::model) > 0;
    return attached ? " The attached models are stated not to have seen these rows." : " No model had seen these rows.";
}

Finding comparison_finding(std::string question, Answer answer, bool worse, bool seen, const std::string& evidence) {
    const char* opening = answer == Answer::yes ? "Yes." : (seen ? "It cannot be told." : "Not clearly.");
    if (answer == Answer::no)
        opening =
            worse ? "No, it is worse than the best single model." : "No, it is no better than the best single model.";
    return {std::move(question),
            fmt::format("{} {}{}", opening, evidence,
                        answer == Answer::unclear && !seen ? " The gap could be chance." : ""),
            answer == Answer::no && !worse ? Tone::neutral : tone_of(answer)};
}

std::string comparison(double ours, double theirs, const std::string& rival, Metric metric) {
    if (metric == Metric::auc) {
        return fmt::format(
            "it ranks a yes above a no {:.1f}% of the time; the best single model, {}, does so {:.1f}% of the time.",
            100 * ours, rival, 100 * theirs);
    }
    return fmt::format("its typical error is {}, against {} for the best single model, {}: a squared error {} {}.",
                       readable(std::sqrt(ours)), readable(std::sqrt(theirs)), rival,
                       percent(std::abs(ours / theirs - 1)), ours <= theirs ? "lower" : "higher");
}

}  // namespace

Finding is_it_better(const Run& run) {
    const std::string question = "Is the combination better?";
    const Verdicts& verdicts = run.verdicts;
    if (std::isnan(verdicts.own_score))
        return {question, "The held-out rows are all of one class, so this cannot be judged. Hold out more rows."};
    Finding finding = comparison_finding(
        question, verdicts.better, verdicts.worse, has_in_sample_candidate(run.warnings),
        fmt::format("On {} {}", basis(run),
                    comparison(verdicts.own_score, verdicts.best_score, run.data->names[verdicts.best_candidate],
                               run.data->family->metrics.front())));
    finding.answer += provenance(run.recipe.candidates, run.warnings);
    return finding;
}

Finding do_weights_vary(const Run& run) {
    const std::string question = "Do the weights vary over the map?";
    const double gain = run.verdicts.gain_by_varying;
    if (std::isnan(gain))
        return {question, "This run was not compared with constant weights. Continue it, or run it again."};
    const std::string evidence =
        fmt::format("On {} the {} is {:.1f}% {} than with constant weights.", basis(run),
                    run.data->family->squared_error == Metric::auc ? "share of wrong rankings" : "squared error",
                    100 * std::abs(gain), gain > 0 ? "lower" : "higher");
    if (run.verdicts.weights_vary == Answer::yes) return {question, "Yes. " + evidence, Tone::good};
    if (run.verdicts.weights_vary == Answer::no)
        return {question, "No: one set of weights serves the whole map. " + evidence};
    return {question, "Not clearly. " + evidence + " That could be chance, so do not read much into their patterns."};
}

Finding does_it_hold_up(const Validation& validation) {
    const std::vector<ScoreTable> tables = validation.finished();
    const ScoreTable table = mean_table(tables);
    const Metric metric = validation.family->metrics.front();
    const ScoreLine& rival = table.at(best_candidate(table, metric));
    const Difference gap = validation.difference(rival, metric);
    const double gain = -sense(metric) * gap.value;
    const bool seen = has_in_sample_candidate(validation.warnings);
    const bool worse = gain < -2 * gap.standard_error;
    const Answer answer = gain > 2 * gap.standard_error && !seen ? Answer::yes : (worse ? Answer::no : Answer::unclear);
    Finding finding = comparison_finding(
        "Is it better over many splits?", answer, worse, seen,
        fmt::format("Over {} {}",
                    counted(tables.size(), validation.plan.scheme == Scheme::blocks ? "spatial fold" : "random fold"),
                    comparison(table.front().scores[metric], rival.scores[metric], rival.name, metric)));
    finding.answer += provenance(validation.asked.candidates, validation.warnings);
    return finding;
}

std::vector<double> leader_shares(const Run& run) {
    const Rows rows = run.data->rows_with(Role::train);
    std::vector<double> shares(run.data->names.size());
    for (const std::size_t row : rows) shares[static_cast<std::size_t>(run.results.leader[row])] += 1.0 / rows.size();
    return shares;
}

Finding who_leads(const Run& run) {
    const std::string question = "Which model leads where?";
    const std::vector<std::string>& names = run.data->names;
    if (names.size() == 1)
        return {question, fmt::format("There is only one model, {}. Its weight shows where it is stretched or damped.",
                                      names.front())};
    if (run.verdicts.weights_vary == Answer::no) {
        std::vector<std::string> weights;
        weights.reserve(names.size());
        for (std::size_t j = 0; j < names.size(); ++j)
            weights.push_back(fmt::format("{} {:.2f}", names[j], run.mean_weights[j]));
        return {question, fmt::format("None leads in one place more than in another. The weights are about: {}.",
                                      join(weights, ", "))};
    }
    const std::vector<double> shares = leader_shares(run);
    std::vector<std::size_t> order = indices(names.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t j) { return shares[j]; });
    const Rows training = run.data->rows_with(Role::train);
    std::vector<std::string> parts;
    for (const std::size_t j : order) {
        if (shares[j] < 0.02 || parts.size() == 5) break;
        Rows own = training;
        std::erase_if(own, [&](std::size_t row) { return run.results.leader[row] != j; });
        parts.push_back(
            fmt::format("{} {}{}", names[j],
                        parts.empty() ? "has the largest weight " + at_share(shares[j]) : "at " + percent(shares[j]),
                        whereabouts(*run.data, training, own)));
    }
    const double clear = static_cast<double>(std::ranges::count_if(
                             training, [&](std::size_t row) { return run.results.leader_probability[row] > 0.8F; })) /
                         training.size();
    if (clear < 0.02)
        return {question,
                fmt::format("None clearly. The model {}, but the weights are too unsure to rank.", join(parts, "; "))};
    return {question, fmt::format("The model {}. The lead is clear {}.", join(parts, "; "), at_share(clear))};
}

Finding where_all_miss(const Run& run) {
    const std::string question = "Where do all models miss?";
    const Rows training = run.data->rows_with(Role::train);
    const std::vector<float>& intercept = run.results.mean.front();
    double centre = 0;
    for (const std::size_t row : training) centre += static_cast<double>(intercept[row]) / training.size();
    std::vector<std::string> parts;
    for (const int side : {1, -1}) {
        Rows rows = training;
        std::erase_if(
            rows, [&](std::size_t row) { return side * (intercept[row] - centre) < 2 * run.results.sd.front()[row]; });
        const double share = static_cast<double>(rows.size()) / training.size();
        if (share >= 0.01)
            parts.push_back(fmt::format("too {} {}{}", side > 0 ? "low" : "high", at_share(share),
                                        whereabouts(*run.data, training, rows)));
    }
    if (parts.empty())
        return {question,
                "Nowhere clearly. Once they are weighted, the models leave no area that stands out from the rest.",
                Tone::good};
    return {question, fmt::format("Even when weighted, the models are clearly {}. The combination corrects for this, "
                                  "but something that none of them knows is at work there.",
                                  join(parts, ", and "))};
}

Finding can_it_be_trusted(const Run& run) {
    const Verdicts& verdicts = run.verdicts;
    if (run.data->family->background) {
        const char* caution = "The map ranks places, and its values are not probabilities.";
        if (std::isnan(verdicts.boyce))
            return {run.data->family->trust_question, fmt::format("These rows cannot tell. {}", caution)};
        return {run.data->family->trust_question,
                fmt::format("On {} the Boyce index is {:.2f}: it is 1 if records grow steadily denser as the map "
                            "rises, and 0 if the map is no guide. {}",
                            basis(run), verdicts.boyce, caution)};
    }
    const bool chances = run.data->family->classes;
    const double level = run.settings.level;
    std::string evidence = chances ? fmt::format(
                                         "On {} the stated chances differ from how often the outcome happened by "
                                         "{:.1f} percentage points on average.",
                                         basis(run), 100 * verdicts.miscalibration)
                                   : fmt::format("On {} the {} intervals hold {} of the values.", basis(run),
                                                 percent(level), percent(verdicts.coverage.value));
    if (run.approximate() && !chances) evidence += " They come from a quick fit, and are approximate.";
    const bool seen = has_in_sample_candidate(run.warnings);
    if (seen)
        evidence += run.widths_from_unseen_rows
                        ? " A model has seen its training rows, so the held-out ones set the uncertainty."
                        : provenance({}, run.warnings);
    const char* opening = seen ? "It cannot be told. " : "Perhaps: these rows cannot settle it. ";
    if (verdicts.calibrated == Answer::no) opening = chances ? "Only roughly. " : "No, they are too narrow. ";
    if (verdicts.calibrated == Answer::yes)
        opening = verdicts.coverage.value > level + std::max(verdicts.coverage.margin, 0.02)
                      ? "Yes, though they are wider than they need be. "
                      : "Yes. ";
    return {run.data->family->trust_question, opening + evidence, tone_of(verdicts.calibrated)};
}

Finding did_it_converge(const Run& run) {
    const std::string question = "Did the run converge?";
    if (!run.convergence)
        return {question,
                "This was a quick approximation, which has no such check. Use a full run for results that you will "
                "present."};
    const Convergence& state = *run.convergence;
    if (state.converged()) {
        return {
            question,
            fmt::format("Yes. The chains agree, and a typical weight rests on the equivalent of {} independent draws.",
                        readable(state.ess_median, 2)),
            Tone::good};
    }
    return {
        question,
        fmt::format("No. {}, so the maps could change with more draws. {}",
                    state.rhat_p99 > highest_rhat ? "The chains still disagree" : "There are too few independent draws",
                    run.settings.engine.method == Method::gibbs
                        ? "The published sampler is slow to converge; a full run usually does so in seconds."
                        : "Continue the run before you present it."),
        Tone::bad};
}

std::vector<Finding> findings(const Run& run) {
    return {is_it_better(run),   do_weights_vary(run),   who_leads(run),
            where_all_miss(run), can_it_be_trusted(run), did_it_converge(run)};
}

}  // namespace bsps
