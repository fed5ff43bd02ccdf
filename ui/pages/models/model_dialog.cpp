#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QFormLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QString>
#include <QStringList>
#include <QTreeWidget>
#include <QTreeWidgetItem>
#include <QWidget>
#include <Qt>

#include "core/candidates/formula.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class ModelDialog : public Dialog {
public:
    ModelDialog(QWidget* parent, const Preview& preview, const CandidateSpec& spec)
        : Dialog(parent, tr("Build a model"), tr("Use this model")), spec_(spec) {
        Formula formula{.kind = learners::gam(), .location = true};
        for (const std::string& name : preview.covariates) formula.terms.push_back({name});
        if (!spec.model.empty()) formula = Formula::parse(spec.model);
        start_ = formula;
        QStringList names = qs(preview.covariates) + qs(formula.columns());
        names.removeDuplicates();

        QFormLayout* fields = form();
        name_ = add_row(fields, tr("Name"), new QLineEdit(qs(spec.name)));
        connect(name_, &QLineEdit::textEdited, this, &ModelDialog::check);
        kind_ = add_row(fields, tr("Kind"), choice_of<LearnerKind>([this](LearnerKind) { check(); }));
        kind_->show_value(formula.kind);
        group_ = add_row(fields, tr("One model for each"), choice({}, [this](int) { check(); }));
        fill(group_, QStringList{tr("(one for all rows)")} + names, qs(formula.group));
        location_ = check_box(tr("Use the location as a covariate"), [this](bool) { check(); });
        location_->setChecked(formula.location);
        fields->addRow({}, location_);

        terms_->setAccessibleName(tr("Covariates"));
        terms_->setHeaderLabels({tr("Covariate"), tr("Logarithm"), tr("Smooth curve"), tr("Categories")});
        terms_->setRootIsDecorated(false);
        terms_->header()->setStretchLastSection(false);
        terms_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
        // A line for each term as it stands, since a column may have several, and then one for each unused covariate.
        for (const Term& term : formula.terms) add_line(*preview.table, term, true);
        for (const QString& name : names) {
            if (std::ranges::count(formula.terms, name.toStdString(), &Term::column) == 0)
                add_line(*preview.table, {name.toStdString()}, false);
        }
        connect(terms_, &QTreeWidget::itemChanged, this, &ModelDialog::check);
        contents()->addLayout(fields);
        contents()->addWidget(terms_);
        contents()->addWidget(muted(
            tr("The model is fitted when you run. Each training row is predicted by a fit that has not seen it.")));
        resize(560, 500);
        check();
    }

    CandidateSpec spec() const {
        CandidateSpec result = spec_;
        if (name_->text() != qs(spec_.name)) result.name = name_->text().trimmed().toStdString();
        if (spec_.model.empty() || formula() != start_) result.model = formula().text();
        return result;
    }

private:
    enum Field : std::uint8_t { used, logged, smooth, factor };

    void add_line(const Table& table, const Term& term, bool in_use) {
        const Column* column = table.find(term.column);
        auto* item = new QTreeWidgetItem(terms_, {qs(term.column)});
        for (const auto& [field, on] :
             {std::pair{used, in_use}, {logged, term.logged}, {smooth, term.smooth}, {factor, term.factor}}) {
            if (on || field == used || column == nullptr || column->is_numeric())
                item->setCheckState(field, on ? Qt::Checked : Qt::Unchecked);
        }
    }

    Formula formula() const {
        Formula result{.kind = kind_->value(),
                       .group = group_->currentIndex() > 0 ? group_->currentText().toStdString() : "",
                       .location = location_->isChecked(),
                       .smooth_location = location_->isChecked() && start_.smooth_location};
        for (int i = 0; i < terms_->topLevelItemCount(); ++i) {
            const auto on = [item = terms_->topLevelItem(i)](Field field) {
                return item->checkState(field) == Qt::Checked;
            };
            Term term{terms_->topLevelItem(i)->text(0).toStdString(), on(logged), on(smooth), on(factor)};
            if (term.factor && std::ranges::count(start_.terms, term) == 0) term.logged = term.smooth = false;
            // A column that has just been made the group is the same throughout each fit.
            if (on(used) && (term.column != result.group || result.group == start_.group)) result.terms.push_back(term);
        }
        return result;
    }

    void check() {
        const QString reason =
            formula().lacks_covariates() ? tr("Choose a covariate, or use the location.") : QString();
        allow(ok(), spec().name.empty() ? tr("Give the model a name.") : reason);
    }

    CandidateSpec spec_;
    Formula start_;
    QLineEdit* name_;
    Choice<LearnerKind>* kind_;
    QComboBox* group_;
    QCheckBox* location_;
    QTreeWidget* terms_ = new QTreeWidget;
};

}  // namespace

std::optional<CandidateSpec> edit_model(QWidget* parent, const Preview& preview, const CandidateSpec& spec) {
    ModelDialog dialog(parent, preview, spec);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.spec()) : std::nullopt;
}

}  // namespace bsps::ui
