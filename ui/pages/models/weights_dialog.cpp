#include <QListWidget>

#include "core/base/limits.h"
#include "core/intake/weight_covariates.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

/// A column's name, with any reason for which the built-in models leave it out, such as that it mirrors the response.
QString with_doubt(const std::string& name, const Preview& preview) {
    const auto column = std::ranges::find(preview.columns, name, &ColumnUse::name);
    const bool has_doubt = column != preview.columns.end() && column->term && !column->is_used();
    return qs(has_doubt ? name + "\n" + column->reason : name);
}

class WeightsDialog : public Dialog {
public:
    WeightsDialog(QWidget* parent, const Preview& preview)
        : Dialog(parent, tr("What the weights follow"), tr("Use the ticked ones")) {
        try {
            terms_ = weight_terms_in(preview.settings.weights_by);
        } catch (const UsageError&) {
            terms_.clear();  // the page says what is wrong with them, and these ticks replace them
        }
        const std::size_t ticked = terms_.size();
        const auto offer = [&](const Term& term) {
            if (std::ranges::count(terms_, term.column, &Term::column) == 0) terms_.push_back(term);
        };
        if (has_seasons(preview.recipe)) offer({season_name});
        for (const ColumnUse& column : preview.columns) {
            if (column.term) offer({.column = column.name, .factor = column.term->factor});
        }
        for (std::size_t k = 0; k < terms_.size(); ++k) {
            auto* item = new QListWidgetItem(with_doubt(terms_[k].column, preview), list_);
            item->setCheckState(k < ticked ? Qt::Checked : Qt::Unchecked);
        }
        list_->setWordWrap(true);
        list_->setAccessibleName(tr("Columns"));
        contents()->addWidget(
            muted(tr("The weights always vary over the map. Tick what else may tell where a model is good, such as "
                     "height or land cover. One that does not matter costs next to nothing.")));
        contents()->addWidget(list_);
        connect(list_, &QListWidget::itemChanged, this, [this] {
            allow(ok(), chosen().size() > limits::weight_covariates
                            ? tr("Tick at most %1.").arg(limits::weight_covariates)
                            : QString());
        });
        resize(460, 440);
    }

    std::vector<Term> chosen() const {
        std::vector<Term> terms;
        for (int k = 0; k < list_->count(); ++k) {
            if (list_->item(k)->checkState() == Qt::Checked) terms.push_back(terms_[k]);
        }
        return terms;
    }

private:
    std::vector<Term> terms_;
    QListWidget* list_ = new QListWidget;
};

}  // namespace

std::optional<std::string> ask_weight_covariates(QWidget* parent, const Preview& preview) {
    WeightsDialog dialog(parent, preview);
    if (dialog.exec() != QDialog::Accepted) return {};
    const std::vector<Term> terms = dialog.chosen();
    return terms.empty() && preview.settings.weights_by.empty() ? "" : weight_terms_text(terms);
}

}  // namespace bsps::ui
