#include <tuple>

#include <QComboBox>
#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>
#include <QString>
#include <QStringList>
#include <QWidget>

#include "core/base/text.h"
#include "core/intake/attach.h"
#include "core/intake/detect.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class CandidateDialog : public Dialog {
public:
    CandidateDialog(QWidget* parent, Preview preview, CandidateSpec spec)
        : Dialog(parent, tr("A model's predictions"), tr("Use these")),
          preview_(std::move(preview)),
          spec_(std::move(spec)) {
        const auto changed = [this](int) { check(); };
        name_ = add_row(form_, tr("Name"), new QLineEdit(qs(spec_.name)));
        connect(name_, &QLineEdit::textEdited, this, &CandidateDialog::check);
        join_ = add_row(form_, tr("Match rows by"),
                        choice({tr("ID"), tr("Place"), tr("Position in the file")}, [this](int index) {
                            if (spec_.attachment) spec_.attachment->join = static_cast<Join>(index);
                            read_source();
                        }));
        mean_ = add_row(form_, tr("Prediction"), choice({}, changed));
        uncertainty_ = add_row(form_, tr("Its uncertainty"),
                               choice({tr("None"), tr("A variance"), tr("A standard deviation or error"),
                                       tr("An interval"), tr("Many draws")},
                                      changed));
        first_ = add_row(form_, tr("From column"), choice({}, changed));
        last_ = add_row(form_, tr("To column"), choice({}, changed));
        level_ = add_row(form_, tr("Level"), spin_box(50, 99));
        level_->setSuffix("%");
        level_->setValue(qRound(100 * spec_.level));
        const bool binary = preview_.data->family->classes;
        scale_ = add_row(form_, tr("Scale"),
                         choice(binary ? QStringList{tr("Detect it"), tr("Probabilities, 0 to 1"), tr("Logits"),
                                                     tr("Percent"), tr("0 to 1000")}
                                       : QStringList{tr("The usual"), tr("The response's units"), tr("Logarithms")},
                                changed));
        scale_->setCurrentIndex(std::min(static_cast<int>(spec_.scale), scale_->count() - 1));
        form_->setRowVisible(scale_, !preview_.data->link().scales.empty());
        form_->setRowVisible(join_, spec_.attachment && !is_raster_file(spec_.attachment->path));
        if (spec_.attachment) join_->setCurrentIndex(static_cast<int>(spec_.attachment->join));
        contents()->addLayout(form_);
        contents()->addWidget(matches_);
        contents()->addWidget(problem_);
        contents()->addStretch();
        connect(&task_, &Task::failed, this, [this](const QString& message) {
            matches_->clear();
            problem_->show_problem(message);
            allow(ok(), message);
        });
        read_source();
    }

    CandidateSpec spec() const {
        CandidateSpec result = spec_;
        result.name = name_->text().trimmed().toStdString();
        result.uncertainty = static_cast<Uncertainty>(uncertainty_->currentIndex());
        result.mean = result.uncertainty == Uncertainty::draws ? "" : mean_->currentText().toStdString();
        result.scale = static_cast<Scale>(scale_->currentIndex());
        result.level = level_->value() / 100.0;
        result.spread.clear();
        if (result.uncertainty != Uncertainty::none) result.spread.push_back(first_->currentText().toStdString());
        if (result.uncertainty == Uncertainty::interval) result.spread.push_back(last_->currentText().toStdString());
        for (int k = first_->currentIndex() + 1; result.uncertainty == Uncertainty::draws && k <= last_->currentIndex();
             ++k)
            result.spread.push_back(last_->itemText(k).toStdString());
        return result;
    }

private:
    void read_source() {
        if (!spec_.attachment) {
            offer_columns(*preview_.table);
            return;
        }
        ready_ = false;
        check();
        problem_->hide();
        matches_->setText(tr("Reading the file…"));
        task_.start(
            [attachment = *spec_.attachment, preview = preview_](const Job& job) {
                Attachment read = attachment;
                attach(read, *preview.table, preview.recipe, *preview.data, job);
                return read;
            },
            [this](const Attachment& read) {
                spec_.attachment = read;
                matches_->setText(tr("%1 of %2 have a match in %3.")
                                      .arg(qs(readable(read.matched, 12)), qs(counted(preview_.table->rows(), "row")),
                                           qs(read.values->file_name())));
                problem_->show_notices(read.values->notices);
                offer_columns(*read.values);
            });
    }

    void offer_columns(const Table& source) {
        QStringList names;
        for (const Column& column : source.columns) {
            if (column.is_numeric() && (spec_.attachment || column.name != preview_.recipe.response) &&
                axis_of(column.name) == Axis::none)
                names.append(qs(column.name));
        }
        const bool unset = spec_.mean.empty() && spec_.spread.empty();
        if (unset && is_raster_file(source.path)) choose_columns(spec_, source);
        for (const CandidateSpec& found : unset ? find_candidates(source) : std::vector<CandidateSpec>()) {
            if (std::ranges::count(preview_.recipe.candidates, found.name, &CandidateSpec::name) > 0) continue;
            std::tie(spec_.mean, spec_.uncertainty, spec_.spread) =
                std::tie(found.mean, found.uncertainty, found.spread);
            name_->setText(qs(found.name));
            break;
        }
        fill(mean_, names, qs(spec_.mean));
        fill(first_, names, spec_.spread.empty() ? QString() : qs(spec_.spread.front()));
        fill(last_, names, spec_.spread.empty() ? QString() : qs(spec_.spread.back()));
        uncertainty_->setCurrentIndex(static_cast<int>(spec_.uncertainty));
        ready_ = !names.empty();
        check();
    }

    void check() {
        const CandidateSpec chosen = spec();
        form_->setRowVisible(mean_, chosen.uncertainty != Uncertainty::draws);
        form_->setRowVisible(first_, chosen.uncertainty != Uncertainty::none);
        form_->setRowVisible(last_, chosen.uncertainty >= Uncertainty::interval);
        form_->setRowVisible(level_, chosen.uncertainty == Uncertainty::interval);
        QString reason;
        if (chosen.uncertainty == Uncertainty::draws && chosen.spread.size() < 2)
            reason = tr("Draws need a run of at least two columns.");
        if (chosen.name.empty()) reason = tr("Give the model a name.");
        allow(ok(), ready_ ? reason : tr("There are no columns of numbers to choose from yet."));
    }

    Preview preview_;
    CandidateSpec spec_;
    bool ready_ = false;
    QFormLayout* form_ = form();
    QLineEdit* name_;
    QComboBox* join_;
    QComboBox* mean_;
    QComboBox* uncertainty_;
    QComboBox* first_;
    QComboBox* last_;
    QSpinBox* level_;
    QComboBox* scale_;
    QLabel* matches_ = label();
    Banner* problem_ = new Banner;
    Task task_;
};

}  // namespace

std::optional<CandidateSpec> edit_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& spec) {
    CandidateDialog dialog(parent, preview, spec);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.spec()) : std::nullopt;
}

}  // namespace bsps::ui
