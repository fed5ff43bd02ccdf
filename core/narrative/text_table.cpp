#include "core/narrative/text_table.h"

#include "core/base/text.h"
#include "core/narrative/decision_text.h"
#include "core/narrative/summary.h"
#include "core/project/wording.h"

namespace bsps {

std::string aligned_text(const std::vector<TextColumn>& columns) {
    const auto length = [](const std::string& text) {
        return static_cast<std::size_t>(
            std::ranges::count_if(text, [](unsigned char byte) { return byte >> 6U != 2; }));
    };
    std::vector<std::string> lines(columns.front().cells.size() + 1);
    for (const TextColumn& column : columns) {
        std::vector<std::string> cells{column.title};
        cells.insert(cells.end(), column.cells.begin(), column.cells.end());
        const std::size_t width = length(std::ranges::max(cells, {}, length));
        for (std::size_t k = 0; k < cells.size(); ++k) {
            const std::string padding(width - length(cells[k]), ' ');
            lines[k] += (column.numbers.empty() ? cells[k] + padding : padding + cells[k]) + "  ";
        }
    }
    for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
    return join(lines, "\n") + "\n";
}

std::vector<TextColumn> area_columns(const Run& run, const AreaMeans& means) {
    std::vector<TextColumn> columns{{say("Area")}, {say("Rows")}, {say("Observed")},           {say("Predicted")},
                                    {say("From")}, {say("To")},   {say("Most accurate model")}};
    for (const AreaMeans::Area& area : means.areas) {
        columns[0].cells.push_back(prose_name(run.settings, area.name));
        const std::array<double, 5> numbers{static_cast<double>(area.rows.size()), area.observed, area.predicted,
                                            area.lower, area.upper};
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            columns[k + 1].numbers.push_back(numbers.at(k));
            columns[k + 1].cells.push_back(k == 0 ? readable(numbers[0], 12) : value_text(run, numbers.at(k)));
        }
        columns.back().cells.push_back(area.ranking.is_clear ? model_name(run, area.ranking.best) : say("Not clear"));
    }
    if (run.data->names.size() < 2) columns.pop_back();
    const std::vector<TextColumn> amounts = amount_columns(run, means);
    columns.insert(columns.begin() + 6, amounts.begin(), amounts.end());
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
