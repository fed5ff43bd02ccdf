#include "core/narrative/text_table.h"

#include "core/base/text.h"
#include "core/narrative/summary.h"
#include "core/project/wording.h"

namespace bsps {

std::vector<TextColumn> area_columns(const Run& run, const AreaMeans& means) {
    std::vector<TextColumn> columns{{say("Area")}, {say("Rows")}, {say("Observed")}, {say("Predicted")},
                                    {say("From")}, {say("To")},   {say("Leader")}};
    for (const AreaMeans::Area& area : means.areas) {
        columns[0].cells.push_back(prose_name(run.settings, area.name));
        const std::array<double, 5> numbers{static_cast<double>(area.rows.size()), area.observed, area.predicted,
                                            area.lower, area.upper};
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            columns[k + 1].numbers.push_back(numbers.at(k));
            columns[k + 1].cells.push_back(k == 0 ? readable(numbers[0], 12) : value_text(run, numbers.at(k)));
        }
        columns.back().cells.push_back(area.leader ? model_name(run, area.leader.value_or(0)) : "");
    }
    return columns;
}

std::vector<TextColumn> score_columns(const ScoreTable& table, const std::vector<Metric>& metrics) {
    std::vector<TextColumn> columns(1);
    for (const ScoreLine& line : table) columns[0].cells.push_back(line.label());
    for (const Metric metric : metrics) {
        TextColumn& column = columns.emplace_back(TextColumn{metric_label(metric)});
        for (const ScoreLine& line : table) {
            column.numbers.push_back(line.scores[metric]);
            column.cells.push_back(metric_text(metric, line.scores[metric]));
        }
    }
    return columns;
}

}  // namespace bsps
