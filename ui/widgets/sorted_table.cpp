#include "ui/widgets/sorted_table.h"

#include <QHeaderView>

#include <cmath>

#include "ui/base/text.h"
#include "ui/widgets/help.h"

namespace bsps::ui {
namespace {

class Cell : public QTableWidgetItem {
public:
    Cell(const QString& text, std::size_t row, std::optional<double> number)
        : QTableWidgetItem(text), first_row(row), number_(number) {}

    bool operator<(const QTableWidgetItem& other) const override {
        if (!number_) return text().localeAwareCompare(other.text()) < 0;
        const bool rising = tableWidget()->horizontalHeader()->sortIndicatorOrder() == Qt::AscendingOrder;
        const auto key = [rising](double value) { return std::isnan(value) ? (rising ? HUGE_VAL : -HUGE_VAL) : value; };
        return key(*number_) < key(dynamic_cast<const Cell&>(other).number_.value_or(0));
    }

    std::size_t first_row;

private:
    std::optional<double> number_;
};

}  // namespace

SortedTable::SortedTable() {
    setEditTriggers(NoEditTriggers);
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setTabKeyNavigation(false);
    setShowGrid(false);
    setWordWrap(false);
    setIconSize({10, 10});
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(20);
    verticalHeader()->setDefaultSectionSize(23);
    horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
    horizontalHeader()->setHighlightSections(false);
    connect(horizontalHeader(), &QHeaderView::sectionClicked, this, [this](int column) {
        horizontalHeader()->setSortIndicatorShown(true);
        sortItems(column, horizontalHeader()->sortIndicatorOrder());
    });
}

void SortedTable::set_columns(const std::vector<TextColumn>& columns) {
    setColumnCount(0);
    setRowCount(columns.empty() ? 0 : columns.front().cells.size());
    horizontalHeader()->setSortIndicatorShown(false);
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    for (const TextColumn& column : columns) add_column(column);
}

void SortedTable::add_column(const TextColumn& own) {
    const QString title = qs(own.title);
    const QStringList cells = qs(own.cells);
    const int column = columnCount();
    const Qt::Alignment alignment = (own.numbers.empty() ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter;
    setColumnCount(column + 1);
    setHorizontalHeaderItem(column, new QTableWidgetItem(title));
    horizontalHeaderItem(column)->setToolTip(meaning_of(title));
    horizontalHeaderItem(column)->setTextAlignment(alignment);
    for (int row = 0; row < cells.size(); ++row) {
        auto* cell = new Cell(cells[row] + (column == 0 ? "" : " "), row,
                              own.numbers.empty() ? std::nullopt : std::optional(own.numbers[row]));
        cell->setTextAlignment(alignment);
        setItem(row, column, cell);
    }
    share_width();
}

std::size_t SortedTable::origin(int row) const {
    return dynamic_cast<const Cell&>(*item(row, 0)).first_row;
}

void SortedTable::resizeEvent(QResizeEvent* event) {
    QTableWidget::resizeEvent(event);
    share_width();
}

/// Spare width goes to all columns alike, so that a name is never far from its numbers. Only names give way.
void SortedTable::share_width() {
    if (columnCount() == 0) return;
    resizeColumnsToContents();
    const int spare = viewport()->width() - horizontalHeader()->length();
    for (int column = 0; column < columnCount() && spare > 0; ++column)
        setColumnWidth(column, columnWidth(column) + spare / columnCount());
    if (spare < 0) setColumnWidth(0, std::max(std::min(columnWidth(0), 150), columnWidth(0) + spare));
}

}  // namespace bsps::ui
