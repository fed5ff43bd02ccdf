#include "core/project/project.h"

#include <algorithm>
#include <tuple>

namespace bsps {

bool Validation::applies_to(const std::shared_ptr<const Table>& data, Settings settings) const {
    std::tie(settings.test_column, settings.test_value, settings.holdout, settings.holdout_scheme, settings.refit) =
        std::tie(asked.test_column, asked.test_value, asked.holdout, asked.holdout_scheme, asked.refit);
    settings.holdout_dates = asked.holdout_dates;
    return data == table && settings == asked;
}

bool Validation::applies_to(const Run& run) const {
    return applies_to(run.table, run.settings) || applies_to(run.table, run.recipe.pinned(run.settings));
}

std::vector<ScoreTable> Validation::finished() const {
    std::vector<ScoreTable> tables;
    for (const Fold& fold : folds) {
        if (!fold.table.empty()) tables.push_back(fold.table);
    }
    return tables;
}

std::vector<double> Validation::values(const ScoreLine& line, Metric metric) const {
    std::vector<double> result;
    for (const ScoreTable& fold : finished()) {
        const auto same = std::ranges::find_if(
            fold, [&](const ScoreLine& other) { return other.kind == line.kind && other.name == line.name; });
        result.push_back(same != fold.end() ? same->scores[metric] : missing);
    }
    return result;
}

Difference Validation::difference(const ScoreLine& line, Metric metric) const {
    std::vector<double> gaps = values(line, metric);
    const std::vector<double> own = values({"bsps", Entrant::synthesis, {}}, metric);
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] -= own[i];
    std::erase_if(gaps, [](double gap) { return std::isnan(gap); });
    return {mean(gaps), std::sqrt(variance(gaps) / std::min(gaps.size(), plan.folds))};
}

Project Project::with_run(std::shared_ptr<const Run> run) const {
    Project result = *this;
    result.settings = run->recipe.pinned(run->settings);
    result.runs.push_back(std::move(run));
    return result;
}

std::shared_ptr<const Run> Project::run_before(const Run* run) const {
    const auto position = std::ranges::find(runs, run, &std::shared_ptr<const Run>::get);
    if (position == runs.begin() || position == runs.end()) return nullptr;
    return position[-1]->recipe.response == run->recipe.response ? position[-1] : nullptr;
}

const Run& Project::latest_run() const {
    if (runs.empty()) refuse("The project has no results yet. Run the synthesis first.");
    return *runs.back();
}

}  // namespace bsps
