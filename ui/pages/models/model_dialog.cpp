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
        : Dialog(parent, tr("Build a model"), tr("Use this model")) {
        Formula formula{.kind = learners::gam(), .location = true};
        for (const std::string& name : preview.covariates) formula.terms.push_back({name});
        if (!spec.model.empty()) formula = Formula::parse(spec.model);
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
        terms_->setHeaderLabels({tr("Covariate"), tr("Logarithm"), tr("Smooth"), tr("Categories")});
        terms_->setRootIsDecorated(false);
        terms_->header()->setStretchLastSection(false);
        terms_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
        for (const QString& name : names) {
            const auto found = std::ranges::find(formula.terms, name.toStdString(), &Term::column);
            const Term term = found != formula.terms.end() ? *found : Term();
            const Column* column = preview.table->find(name.toStdString());
            const std::array states{found != formula.terms.end(), term.logged, term.smooth, term.factor};
            auto* item = new QTreeWidgetItem(terms_, {name});
            for (int c = 0; c < (column == nullptr || column->is_numeric() ? 4 : 1); ++c)
                item->setCheckState(c, states.at(c) ? Qt::Checked : Qt::Unchecked);
        }
        connect(terms_, &QTreeWidget::itemChanged, this, &ModelDialog::check);
        contents()->addLayout(fields);
        contents()->addWidget(terms_);
        contents()->addWidget(muted(
            tr("The model is fitted when you run. Each training row is predicted by a fit that has not seen it.")));
        resize(560, 500);
        check();
    }

    CandidateSpec spec() const { return {.name = name_->text().trimmed().toStdString(), .model = formula().text()}; }

private:
    Formula formula() const {
        Formula result{.kind = kind_->value(),
                       .group = group_->currentIndex() > 0 ? group_->currentText().toStdString() : "",
                       .location = location_->isChecked()};
        for (int i = 0; i < terms_->topLevelItemCount(); ++i) {
            const auto on = [item = terms_->topLevelItem(i)](int column) {
                return item->checkState(column) == Qt::Checked;
            };
            const std::string name = terms_->topLevelItem(i)->text(0).toStdString();
            if (on(0) && name != result.group) result.terms.push_back({name, on(1) && !on(3), on(2) && !on(3), on(3)});
        }
        return result;
    }

    void check() {
        QString reason;
        if (formula().terms.empty() && !formula().location) reason = tr("Choose a covariate, or use the location.");
        allow(ok(), spec().name.empty() ? tr("Give the model a name.") : reason);
    }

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
