#include "core/narrative/findings.h"

#include "core/base/text.h"
#include "core/scoring/curves.h"

namespace bsps {
namespace {

constexpr const char* nothing_held_out =
    "No rows were held out, so this cannot be judged. Hold some out and run again.";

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

/// `gain` is positive where the combination is better.
Finding verdict(std::string question, double gain, double standard_error, const std::string& evidence) {
    if (gain > 2 * standard_error) return {std::move(question), "Yes. " + evidence, Tone::good};
    if (gain < -2 * standard_error)
        return {std::move(question), "No, it is worse than the best single model. " + evidence, Tone::bad};
    return {std::move(question),
            fmt::format("{} {} A gap that small could be chance.",
                        gain > 0 ? "Not clearly." : "No, it is no better than the best single model.", evidence),
            Tone::neutral};
}

std::string comparison(const ScoreLine& own, const ScoreLine& rival, Metric metric) {
    const double ours = own.scores[metric];
    const double theirs = rival.scores[metric];
    if (metric == Metric::auc) {
        return fmt::format(
            "it ranks a yes above a no {:.1f}% of the time; the best single model, {}, does so {:.1f}% of the time.",
            100 * ours, rival.name, 100 * theirs);
    }
    return fmt::format("its typical error is {}, against {} for the best single model, {}: a squared error {} {}.",
                       readable(std::sqrt(ours)), readable(std::sqrt(theirs)), rival.name,
                       percent(std::abs(ours / theirs - 1)), ours <= theirs ? "lower" : "higher");
}

Finding calibration(const std::string& question, const Evaluation& evaluation) {
    const Curve curve = binned_means(evaluation.forecasters.front().points, evaluation.observed, 10);
    const double rows = static_cast<double>(evaluation.observed.size()) / curve.x.size();
    double gap = 0;
    double misfit = 0;
    for (std::size_t bin = 0; bin < curve.x.size(); ++bin) {
        gap += std::abs(curve.y[bin] - curve.x[bin]) / curve.x.size();
        misfit += rows * square(curve.y[bin] - curve.x[bin]) / (curve.x[bin] * (1 - curve.x[bin]) + 1 / rows);
    }
    const std::string evidence = fmt::format(
        "On held-out rows, the stated chances differ from how often the outcome happened by {:.1f} percentage points "
        "on average.",
        100 * gap);
    constexpr double chance_misfit = 23.2;  // the 99% point of chi-squared on ten bins
    if (misfit < chance_misfit || gap < 0.02)
        return {question, (rows < 10 ? "As far as so few rows can tell. " : "Yes. ") + evidence,
                rows < 10 ? Tone::neutral : Tone::good};
    return {question, "Only roughly. " + evidence, Tone::bad};
}

}  // namespace

Finding is_it_better(const Run& run) {
    const std::string question = "Is the combination better?";
    if (!run.evaluation) return {question, nothing_held_out};
    const Evaluation& scored = *run.evaluation;
    const Metric metric = run.data->family->metrics.front();
    if (std::isnan(scored.table.front().scores[metric]))
        return {question, "The held-out rows are all of one class, so this cannot be judged. Hold out more rows."};
    const std::size_t best = best_candidate(scored.table, metric);
    const Difference gap =
        paired_difference(scored.forecasters.front(), scored.forecasters[best], scored.observed, run.data->family);
    return verdict(question, sense(metric) * gap.value, gap.standard_error,
                   fmt::format("On {} {}", counted(scored.observed.size(), "held-out row"),
                               comparison(scored.table.front(), scored.table[best], metric)));
}

Finding does_it_hold_up(const Validation& validation) {
    const std::vector<ScoreTable> tables = validation.finished();
    const ScoreTable table = mean_table(tables);
    const Metric metric = validation.family->metrics.front();
    const ScoreLine& rival = table.at(best_candidate(table, metric));
    const Difference gap = validation.difference(rival, metric);
    return verdict(
        "Is it better over many splits?", -sense(metric) * gap.value, gap.standard_error,
        fmt::format("Over {} {}",
                    counted(tables.size(), validation.plan.scheme == Scheme::blocks ? "spatial fold" : "random fold"),
                    comparison(table.front(), rival, metric)));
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
    const std::string question = run.data->family->trust_question;
    if (!run.evaluation) return {question, nothing_held_out};
    if (run.data->family->classes) return calibration(question, *run.evaluation);
    const double level = run.settings.level;
    const double covered = run.evaluation->table.front().scores[Metric::coverage];
    const double slack = std::max(0.02, 2 * std::sqrt(level * (1 - level) / run.evaluation->observed.size()));
    const std::string evidence =
        fmt::format("The {} intervals hold {} of the held-out values.{}", percent(level), percent(covered),
                    run.approximate() ? " They come from a quick fit, and are approximate." : "");
    if (covered < level - slack) return {question, "No, they are too narrow. " + evidence, Tone::bad};
    if (covered > level + slack)
        return {question, "Yes, though they are wider than they need be. " + evidence, Tone::neutral};
    return {question, "Yes. " + evidence, Tone::good};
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
    return {is_it_better(run), who_leads(run), where_all_miss(run), can_it_be_trusted(run), did_it_converge(run)};
}

}  // namespace bsps
