#include "ui/widgets/score_view.h"

#include <QHeaderView>
#include <QTableWidgetItem>
#include <QVariant>
#include <Qt>

#include "core/cartography/legend.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/help.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

ScoreView::ScoreView() {
    setAccessibleName(tr("Scores"));
    setSelectionMode(NoSelection);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
}

void ScoreView::show_scores(const ScoreTable& table, const std::vector<Metric>& metrics, const std::string& palette) {
    const std::vector<TextColumn> columns = score_columns(table, metrics);
    set_columns(columns);
    const std::vector<Colour> colours = candidate_colours(palette, table);
    for (std::size_t row = 0; row < table.size(); ++row) {
        if (table[row].kind == Entrant::candidate)
            item(row, 0)->setData(Qt::DecorationRole, colour_of(colours.at(row - 1)));
        if (table[row].kind == Entrant::ensemble) item(row, 0)->setToolTip(meaning_of(item(row, 0)->text()));
    }
    for (std::size_t k = 0; k < metrics.size(); ++k) {
        const Metric metric = metrics[k];
        const std::vector<double>& values = columns[k + 1].numbers;
        // Neither more coverage nor shorter intervals is better on its own.
        if (metric == Metric::coverage || metric == Metric::interval_length || metric == Metric::cutoff) continue;
        const double best = quantile(values, sense(metric) > 0 ? 1 : 0);
        for (std::size_t row = 0; row < table.size(); ++row)
            item(row, k + 1)->setFont(sized_font(13, values[row] == best));
    }
    setFixedHeight(horizontalHeader()->sizeHint().height() + rowCount() * verticalHeader()->defaultSectionSize() + 14);
}

}  // namespace bsps::ui
