#include "ui/widgets/score_view.h"

#include <QHeaderView>
#include <QTableWidgetItem>
#include <QVariant>
#include <Qt>

#include "core/narrative/summary.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/help.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

ScoreView::ScoreView() {
    setAccessibleName(tr("Scores"));
    setEditTriggers(NoEditTriggers);
    setSelectionMode(NoSelection);
    setTabKeyNavigation(false);
    setShowGrid(false);
    setWordWrap(false);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(20);
    verticalHeader()->setDefaultSectionSize(23);
    horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
    horizontalHeader()->setDefaultAlignment(Qt::AlignRight | Qt::AlignVCenter);
}

void ScoreView::add_column(const QString& title, const QStringList& cells) {
    const int column = columnCount();
    setColumnCount(column + 1);
    setHorizontalHeaderItem(column, new QTableWidgetItem(title));
    horizontalHeaderItem(column)->setToolTip(meaning_of(title));
    for (int row = 0; row < cells.size(); ++row) {
        auto* cell = new QTableWidgetItem(cells[row] + (column == 0 ? "" : " "));
        cell->setTextAlignment((column == 0 ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
        setItem(row, column, cell);
    }
    share_width();
}

void ScoreView::resizeEvent(QResizeEvent* event) {
    QTableWidget::resizeEvent(event);
    share_width();
}

/// Spare width goes to all columns alike, so that a name is never far from its numbers. Only names give way.
void ScoreView::share_width() {
    if (columnCount() == 0) return;
    resizeColumnsToContents();
    const int spare = viewport()->width() - horizontalHeader()->length();
    for (int column = 0; column < columnCount() && spare > 0; ++column)
        setColumnWidth(column, columnWidth(column) + spare / columnCount());
    if (spare < 0) setColumnWidth(0, std::max(60, columnWidth(0) + spare));
}

void ScoreView::show_scores(const ScoreTable& table, const std::vector<Metric>& metrics) {
    setColumnCount(0);
    setRowCount(table.size());
    QStringList names;
    for (const ScoreLine& line : table) names.append(qs(line.label()));
    add_column({}, names);
    for (std::size_t row = 0; row < table.size(); ++row) {
        item(row, 0)->setData(Qt::DecorationRole, table[row].kind == Entrant::candidate
                                                      ? QVariant(colour_of(candidate_colour(row - 1)))
                                                      : QVariant());
        if (table[row].kind == Entrant::ensemble) item(row, 0)->setToolTip(meaning_of(names[row]));
    }
    setIconSize({10, 10});
    for (const Metric metric : metrics) {
        QStringList cells;
        std::vector<double> values;
        for (const ScoreLine& line : table) {
            values.push_back(line.scores[metric]);
            cells.append(qs(metric_text(metric, values.back())));
        }
        add_column(qs(metric_label(metric)), cells);
        // Neither more coverage nor shorter intervals is better on its own.
        if (metric == Metric::coverage || metric == Metric::interval_length) continue;
        const double best = quantile(values, sense(metric) > 0 ? 1 : 0);
        for (std::size_t row = 0; row < table.size(); ++row)
            item(row, columnCount() - 1)->setFont(sized_font(13, values[row] == best));
    }
    setFixedHeight(horizontalHeader()->sizeHint().height() + rowCount() * verticalHeader()->defaultSectionSize() + 2);
}

}  // namespace bsps::ui
