#include <QHeaderView>
#include <QTreeWidget>
#include <QTreeWidgetItem>

#include "ui/pages/models/dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class CovariatesDialog : public Dialog {
public:
    CovariatesDialog(QWidget* parent, Preview preview)
        : Dialog(parent, tr("Covariates"), tr("Use the ticked ones")), preview_(std::move(preview)) {
        std::ranges::stable_sort(preview_.columns, {}, &ColumnUse::has_role);
        list_->setAccessibleName(tr("Columns"));
        list_->setHeaderLabels({tr("Column"), tr("Categories"), tr("Why it is left out")});
        list_->setRootIsDecorated(false);
        list_->setWordWrap(true);
        for (const ColumnUse& column : preview_.columns) add_line(column);
        list_->resizeColumnToContents(used);
        list_->setColumnWidth(used, std::clamp(list_->columnWidth(used), 150, 240));
        contents()->addWidget(
            muted(tr("Make the best map and Suggest models use the ticked columns. Tick Categories "
                     "for numbers that only name classes.")));
        contents()->addWidget(list_);
        resize(860, 500);
    }

    Settings chosen() const {
        Settings settings = preview_.settings;
        for (int i = 0; i < list_->topLevelItemCount(); ++i) {
            const ColumnUse& column = preview_.columns.at(i);
            if (!column.term) continue;
            const bool in_use = list_->topLevelItem(i)->checkState(used) == Qt::Checked;
            const bool classes = column.numeric && list_->topLevelItem(i)->checkState(factor) == Qt::Checked;
            if (in_use == column.is_used() && (!in_use || classes == column.term->factor)) continue;
            const Term term{.column = column.name, .factor = classes};
            set_column_use(column.name, in_use ? std::optional(term) : std::nullopt, settings);
        }
        return settings;
    }

private:
    enum Field : std::uint8_t { used, factor, reason };

    void add_line(const ColumnUse& column) {
        const QString why = for_window(column.reason);
        auto* item = new QTreeWidgetItem(list_, {qs(column.name), {}, why});
        item->setToolTip(reason, "<p>" + why.toHtmlEscaped() + "</p>");
        item->setCheckState(used, column.is_used() ? Qt::Checked : Qt::Unchecked);
        item->setDisabled(!column.term);
        if (column.term && column.numeric)
            item->setCheckState(factor, column.term->factor ? Qt::Checked : Qt::Unchecked);
    }

    Preview preview_;
    QTreeWidget* list_ = new QTreeWidget;
};

}  // namespace

std::optional<Settings> ask_column_uses(QWidget* parent, const Preview& preview) {
    CovariatesDialog dialog(parent, preview);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

}  // namespace bsps::ui
