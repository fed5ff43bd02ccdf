#include "ui/pages/data/row_table.h"

#include <QAbstractTableModel>
#include <QHeaderView>
#include <QItemSelectionModel>
#include <QItemSelectionRange>
#include <QModelIndex>
#include <QVariant>
#include <Qt>

#include "core/base/text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

/// A selection of very many scattered rows is too slow for Qt's selection model, so it is shown as a background.
class RowTable::Model : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    std::shared_ptr<const Table> table;
    std::shared_ptr<const Dataset> rows;
    Selection selection;
    Rows order;  ///< Empty until the user sorts.

    std::size_t row_at(int position) const { return order.empty() ? position : order[position]; }

    void replace(std::shared_ptr<const Table> next) {
        beginResetModel();
        table = std::move(next);
        order.clear();
        endResetModel();
    }
    int rowCount(const QModelIndex& parent) const override { return table && !parent.isValid() ? table->rows() : 0; }
    int columnCount(const QModelIndex& parent) const override {
        return table && !parent.isValid() ? table->columns.size() + 1 : 0;
    }

    QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (role == Qt::TextAlignmentRole && orientation == Qt::Horizontal)
            return ((section > 0 && table->columns[section - 1].is_numeric() ? Qt::AlignRight : Qt::AlignLeft) |
                    Qt::AlignVCenter)
                .toInt();
        if (role != Qt::DisplayRole) return {};
        if (orientation == Qt::Vertical) return QVariant::fromValue(row_at(section) + 1);
        return section == 0 ? ui::tr("Used as") : qs(table->columns[section - 1].name);
    }

    QVariant data(const QModelIndex& index, int role) const override {
        const std::size_t row = row_at(index.row());
        const Column* column = index.column() > 0 ? &table->columns[index.column() - 1] : nullptr;
        const bool skipped = rows && rows->roles[row] == Role::skipped;
        if (role == Qt::DisplayRole && column != nullptr) return qs(truncated(column->text(row), 200));
        if (role == Qt::DisplayRole && rows) {
            const std::array names{ui::tr("training"), ui::tr("held out"), ui::tr("to predict"),
                                   qs(translated(rows->note(row)))};
            return names.at(static_cast<std::size_t>(rows->roles[row]));
        }
        if (role == Qt::ForegroundRole &&
            (skipped || (column != nullptr && column->is_numeric() && column->is_word(row))))
            return theme().bad;
        if (role == Qt::ForegroundRole && column == nullptr) return theme().muted;
        if (role == Qt::BackgroundRole && selection && std::ranges::binary_search(*selection, row))
            return theme().highlight;
        if (role == Qt::TextAlignmentRole && column != nullptr && column->is_numeric())
            return (Qt::AlignRight | Qt::AlignVCenter).toInt();
        return {};
    }
};

RowTable::RowTable(Document& document) : document_(document), model_(new Model(this)) {
    setModel(model_);
    setAccessibleName(tr("Data table"));
    setSelectionBehavior(SelectRows);
    setTabKeyNavigation(false);
    setWordWrap(false);
    setCornerButtonEnabled(false);
    verticalHeader()->setDefaultSectionSize(23);
    horizontalHeader()->setDefaultSectionSize(104);
    // Highlighting a header asks whether its whole column is selected, which walks every row.
    horizontalHeader()->setSelectionModel(new QItemSelectionModel(model_, this));
    horizontalHeader()->disconnect(SIGNAL(sectionPressed(int)), this);
    horizontalHeader()->disconnect(SIGNAL(sectionEntered(int)), this);
    horizontalHeader()->setSortIndicatorShown(true);
    connect(horizontalHeader(), &QHeaderView::sortIndicatorChanged, this, &RowTable::sort_by);
    connect(&document, &Document::selection_changed, this, &RowTable::follow_selection);
    connect(selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        if (echoing_) return;
        echoing_ = true;
        std::vector<std::size_t> rows;
        for (const QItemSelectionRange& range : selectionModel()->selection()) {
            for (int row = range.top(); row <= range.bottom(); ++row) rows.push_back(model_->row_at(row));
        }
        document_.select(std::move(rows));
        echoing_ = false;
    });
}

void RowTable::follow_selection() {
    model_->selection = document_.selection();
    viewport()->update();
    if (echoing_) return;
    echoing_ = true;
    clearSelection();
    if (!model_->selection->empty()) {
        const Rows& order = model_->order;
        const std::size_t row = model_->selection->front();
        scrollTo(model_->index(order.empty() ? row : std::ranges::find(order, row) - order.begin(),
                               std::max(0, columnAt(0))),
                 PositionAtCenter);
    }
    echoing_ = false;
}

/// The first column goes back to the file's order. Missing cells come last.
void RowTable::sort_by(int section, Qt::SortOrder direction) {
    sort_task_.start(
        [table = model_->table, section, rising = direction == Qt::AscendingOrder](const Job&) {
            if (section <= 0) return Rows();
            const Column& column = table->columns.at(section - 1);
            Rows order = indices(table->rows());
            const auto blank =
                std::ranges::stable_partition(order, [&](std::size_t row) { return !column.is_missing(row); });
            const auto key = [&](std::size_t row) {
                return std::pair(std::fmin(column.numbers[row], infinity), column.text(row));
            };
            std::stable_sort(order.begin(), blank.begin(),
                             [&](std::size_t a, std::size_t b) { return rising ? key(a) < key(b) : key(b) < key(a); });
            return order;
        },
        [this](Rows order) {
            model_->order = std::move(order);
            verticalHeader()->viewport()->update();
            follow_selection();
        });
}

/// By counting characters, since Qt's own fitting measures every cell and would stall on a wide table.
void RowTable::fit_columns() {
    const Table& table = *model_->table;
    const std::vector<std::size_t> rows = spread_indices(table.rows(), 50);
    const int digit = fontMetrics().horizontalAdvance('0');
    for (std::size_t c = 0; c < std::min<std::size_t>(table.columns.size(), 300); ++c) {
        std::size_t longest = 5;
        for (const std::size_t row : rows) longest = std::max(longest, table.columns[c].text(row).size());
        setColumnWidth(c + 1, 22 + digit * std::max(std::min<std::size_t>(longest, 28),
                                                    std::min<std::size_t>(table.columns[c].name.size(), 60)));
    }
}

void RowTable::refresh() {
    const Preview& preview = document_.preview();
    model_->rows = preview.table == document_.project().table ? preview.data : nullptr;
    if (model_->table != document_.project().table) {
        model_->replace(document_.project().table);
        horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
        fit_columns();
    }
    setColumnWidth(0, preview.skipped.empty() ? 84 : 220);
    viewport()->update();
}

}  // namespace bsps::ui
