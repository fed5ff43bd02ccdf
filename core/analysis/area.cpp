#include "core/analysis/area.h"

namespace bsps {

AreaSummary summarise_area(const Run& run, const std::vector<std::size_t>& chosen) {
    Rows rows = chosen;
    std::erase_if(rows,
                  [&](std::size_t row) { return row >= run.data->rows() || run.data->roles[row] == Role::skipped; });
    AreaSummary summary{.rows = rows.size()};
    for (std::size_t j = 0; j < run.results.mean.size() && !rows.empty(); ++j) {
        const std::vector<float> own = select(run.results.mean[j], rows);
        const std::vector<double> values(own.begin(), own.end());
        const double margin = rows.size() == 1 ? normal_quantile(0.975) * run.results.sd[j][rows.front()] : 0;
        summary.mean.push_back(mean(values));
        summary.low.push_back(quantile(values, 0.025) - margin);
        summary.high.push_back(quantile(values, 0.975) + margin);
    }
    if (!run.evaluation) return summary;
    const Dataset& judged = *run.judged().data;
    const Rows test = judged.rows_with(Role::test);
    Rows positions;
    for (const std::size_t row : rows) {
        if (judged.roles[row] == Role::test) positions.push_back(std::ranges::lower_bound(test, row) - test.begin());
    }
    summary.held_out = positions.size();
    for (std::size_t line = 0; line < run.evaluation->table.size() && !positions.empty(); ++line) {
        const Forecaster& all = run.evaluation->forecasters[line];
        ScoreLine& own = summary.scores.emplace_back(run.evaluation->table[line]);
        own.scores = score({all.predictive, select(all.predictions, positions), select(all.points, positions)},
                           select(run.evaluation->observed, positions), run.data->family, run.settings.level);
    }
    return summary;
}

}  // namespace bsps
