#include <tuple>

#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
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
#include "core/intake/join.h"
#include "core/settings/band_roles.h"
#include "ui/jobs/task.h"
#include "ui/pages/models/dialogs.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

/// What the file offers to choose from, to follow a sentence.
QString contents_of(const Table& source) {
    QStringList names;
    for (std::size_t k = 0; k < std::min<std::size_t>(source.layers.size(), 12); ++k) {
        if (!source.layers[k].empty())
            names.append(qs(source.sampled ? source.columns[k].name + ": " + source.layers[k] : source.layers[k]));
    }
    if (names.size() < 2) return {};
    return " " + (source.sampled ? tr("Its bands are %1.") : tr("Its layers are %1.")).arg(names.join(", "));
}

/// Each control changes only its own part of the candidate, so whatever the controls cannot show is kept.
class CandidateDialog : public Dialog {
public:
    CandidateDialog(QWidget* parent, Preview preview, CandidateSpec spec, bool is_new)
        : Dialog(parent, tr("A model's predictions"), tr("Use these")),
          preview_(std::move(preview)),
          spec_(std::move(spec)),
          is_new_(is_new) {
        name_ = add_row(form_, tr("Name"), new QLineEdit(qs(spec_.name)));
        connect(name_, &QLineEdit::textEdited, this,
                [this] { change(spec_.name, name_->text().trimmed().toStdString()); });
        join_ = add_row(
            form_, tr("Match rows by"),
            new Choice<Join>(
                {{Join::id, tr("ID")}, {Join::place, tr("Place")}, {Join::position, tr("Position in the file")}},
                [this](Join chosen) {
                    if (spec_.attachment) change(spec_.attachment->join, chosen);
                    read_source();
                }));
        const auto add_key = [this](const QString& name, std::string Attachment::*field) {
            QComboBox* box = add_row(form_, name, choice({}, {}));
            connect(box, &QComboBox::activated, this, [this, box, field] {
                if (spec_.attachment) change(*spec_.attachment.*field, box->currentText().toStdString());
                read_source();
            });
            return box;
        };
        own_key_ = add_key(tr("ID in the data"), &Attachment::own_key);
        key_ = add_key(tr("ID in this file"), &Attachment::key);
        mean_ = add_row(form_, tr("Prediction"),
                        choice({}, [this](int) { change(spec_.mean, mean_->currentText().toStdString()); }));
        uncertainty_ = add_row(form_, tr("Its uncertainty"),
                               new Choice<Uncertainty>({{Uncertainty::none, tr("None")},
                                                        {Uncertainty::variance, tr("A variance")},
                                                        {Uncertainty::sd, tr("A standard deviation or error")},
                                                        {Uncertainty::interval, tr("An interval")},
                                                        {Uncertainty::draws, tr("Many draws")}},
                                                       [this](Uncertainty chosen) {
                                                           if (chosen != spec_.uncertainty) take_columns();
                                                       }));
        first_ = add_row(form_, tr("From column"), choice({}, [this](int) { take_columns(); }));
        last_ = add_row(form_, tr("To column"), choice({}, [this](int) { take_columns(); }));
        level_ = add_row(form_, tr("Level"), new QDoubleSpinBox);
        level_->setDecimals(1);
        level_->setRange(0.1, 99.9);
        level_->setSuffix("%");
        level_->setValue(100 * spec_.level);
        connect(level_, &QDoubleSpinBox::valueChanged, this,
                [this](double value) { change(spec_.level, std::round(10 * value) / 1000); });
        Choice<Scale>::Items scales;
        for (const auto& [scale, name] : preview_.data->link().scales) scales.emplace_back(scale, tr(name.c_str()));
        auto* scale = add_row(form_, tr("Scale"),
                              new Choice<Scale>(scales, [this](Scale chosen) { change(spec_.scale, chosen); }));
        scale->show_value(spec_.scale);
        form_->setRowVisible(scale, !scales.empty());
        form_->setRowVisible(join_, spec_.attachment && !spec_.attachment->raster);
        if (spec_.attachment) {
            join_->show_value(spec_.attachment->join);
            ask_reading(form_, *spec_.attachment, [this] {
                touched_ = true;
                read_source();
            });
        }

        ask_provenance(form_, [this](Provenance chosen) { change(spec_.fitted, chosen); })->show_value(spec_.fitted);

        contents()->addLayout(form_);
        contents()->addWidget(matches_);
        contents()->addWidget(problem_);
        contents()->addStretch();
        connect(&task_, &Task::failed, this, [this](const QString& message) {
            matches_->clear();
            problem_->show_problem(message);
            allow(ok(), message);
        });
        spec_.attachment && !spec_.attachment->raster ? find_keys() : read_source();
    }

    const CandidateSpec& spec() const { return spec_; }
    bool touched() const { return touched_; }

private:
    template <class T>
    void change(T& field, T value) {
        touched_ = touched_ || field != value;
        field = std::move(value);
        check();
    }

    /// The uncertainty and its columns, as the lists show them.
    void take_columns() {
        const Uncertainty kind = uncertainty_->value();
        std::vector<std::string> spread;
        if (kind != Uncertainty::none) spread.push_back(first_->currentText().toStdString());
        if (kind == Uncertainty::interval) spread.push_back(last_->currentText().toStdString());
        for (int k = first_->currentIndex() + 1; kind == Uncertainty::draws && k <= last_->currentIndex(); ++k)
            spread.push_back(last_->itemText(k).toStdString());
        change(spec_.uncertainty, kind);
        change(spec_.spread, spread);
        change(spec_.mean, kind == Uncertainty::draws ? "" : mean_->currentText().toStdString());
    }

    /// A new table is joined by the pair of columns that share their IDs or, if none do, by place.
    void find_keys() {
        check();
        matches_->setText(tr("Reading the file…"));
        task_.start([file = spec_.attachment.value_or(Attachment()),
                     table = preview_.table](const Job& job) { return guess_keys(file, *table, job); },
                    [this](const JoinKeys& keys) {
                        if (!spec_.attachment) return;
                        Attachment& file = *spec_.attachment;
                        const std::string& id = preview_.recipe.id;
                        if (is_new_ && std::ranges::count(keys.columns, id) == 0) {
                            std::tie(file.own_key, file.key) = std::tie(keys.own_key, keys.key);
                            join_->show_value(file.join = keys.key.empty() ? Join::place : Join::id);
                        }
                        const std::string own = file.own_key.empty() ? id : file.own_key;
                        fill(own_key_, QStringList{""} + qs(preview_.table->names()), qs(own));
                        fill(key_, QStringList{""} + qs(keys.columns), qs(file.key.empty() ? own : file.key));
                        read_source();
                    });
    }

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
                                      .arg(qs(readable(read.matched, 12)),
                                           qs(counted(preview_.table->rows(), "{} row", "{} rows")),
                                           qs(read.values->file_name())) +
                                  contents_of(*read.values));
                problem_->show_notices(read.values->notices);
                offer_columns(*read.values);
            });
    }

    /// For a new candidate, the first in the source that is not in use yet. Otherwise those that a run would choose.
    void propose_columns(const Table& source) {
        const std::vector<CandidateSpec> offered =
            source.sampled ? candidates_in_bands(source.layers) : find_candidates(source);
        const auto found = std::ranges::find_if(offered, [&](const CandidateSpec& other) {
            return is_new_ && !source.sampled
                       ? std::ranges::count(preview_.recipe.candidates, other.name, &CandidateSpec::name) == 0
                       : offered.size() == 1 || bsps::lower(other.name) == bsps::lower(spec_.name);
        });
        if (found == offered.end()) return;
        spec_.mean = found->mean;
        if (spec_.uncertainty == Uncertainty::none)
            std::tie(spec_.uncertainty, spec_.spread) = std::tie(found->uncertainty, found->spread);
        if (source.sampled) level_->setValue(100 * (spec_.level = found->level));
        if (is_new_ && !source.sampled) name_->setText(qs(spec_.name = found->name));
    }

    void offer_columns(const Table& source) {
        QStringList names;
        for (const Column& column : source.columns) {
            if (column.is_numeric() && (spec_.attachment || column.name != preview_.recipe.response) &&
                axis_of(column.name) == Axis::none && !(spec_.attachment && column.name == spec_.attachment->key))
                names.append(qs(column.name));
        }
        if (spec_.mean.empty() && (spec_.spread.empty() || spec_.uncertainty != Uncertainty::draws))
            propose_columns(source);
        // A column that is in use is offered even if it would not be otherwise.
        names += qs(spec_.spread) << qs(spec_.mean);
        names.removeAll(QString());
        names.removeDuplicates();
        fill(mean_, names, qs(spec_.mean));
        fill(first_, names, spec_.spread.empty() ? QString() : qs(spec_.spread.front()));
        fill(last_, names, spec_.spread.empty() ? QString() : qs(spec_.spread.back()));
        uncertainty_->show_value(spec_.uncertainty);
        if (spec_.mean.empty() && spec_.uncertainty != Uncertainty::draws)
            spec_.mean = mean_->currentText().toStdString();
        ready_ = !names.empty();
        check();
    }

    void check() {
        for (QComboBox* box : {own_key_, key_})
            form_->setRowVisible(box,
                                 spec_.attachment && !spec_.attachment->raster && spec_.attachment->join == Join::id);
        form_->setRowVisible(mean_, spec_.uncertainty != Uncertainty::draws);
        form_->setRowVisible(first_, spec_.uncertainty != Uncertainty::none);
        form_->setRowVisible(last_,
                             spec_.uncertainty == Uncertainty::interval || spec_.uncertainty == Uncertainty::draws);
        form_->setRowVisible(level_, spec_.uncertainty == Uncertainty::interval);
        QString reason;
        if (spec_.uncertainty == Uncertainty::draws && spec_.spread.size() < 2 &&
            !(spec_.spread.size() == 1 && spec_.spread[0].ends_with('*')))
            reason = tr("Draws need a run of at least two columns.");
        if (spec_.name.empty()) reason = tr("Give the model a name.");
        allow(ok(), ready_ ? reason : tr("There are no columns of numbers to choose from yet."));
    }

    Preview preview_;
    CandidateSpec spec_;
    bool is_new_;
    bool touched_ = false;
    bool ready_ = false;
    QFormLayout* form_ = form();
    QLineEdit* name_;

    Choice<Join>* join_;
    QComboBox* own_key_;
    QComboBox* key_;
    QComboBox* mean_;
    Choice<Uncertainty>* uncertainty_;
    QComboBox* first_;
    QComboBox* last_;
    QDoubleSpinBox* level_;

    QLabel* matches_ = label();
    Banner* problem_ = new Banner;
    Task task_;
};

}  // namespace

Choice<Provenance>* ask_provenance(QFormLayout* fields, const std::function<void(Provenance)>& chosen) {
    auto* box = add_row(
        fields, tr("Fitted to these rows?"),
        new Choice<Provenance>({{Provenance::unknown, tr("I do not know")},
                                {Provenance::out_of_fold, tr("No: each prediction is of a row that it had not seen")},
                                {Provenance::in_sample, tr("Yes: it learnt from the rows that it predicts")}},
                               chosen));
    box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    fields->addRow(muted(tr("A model that has seen a row's answer looks better there than it is.")));
    return box;
}

void ask_reading(QFormLayout* fields, Attachment& file, const std::function<void()>& changed) {
    const auto add = [&](const QString& name, const QString& placeholder, std::string& value) {
        add_row(fields, name,
                text_field(placeholder,
                           [&value, changed](const std::string& text) {
                               value = text;
                               changed();
                           }))
            ->setText(qs(value));
    };
    add(tr("Layer or sheet"), tr("Detect it"), file.layer);
    if (file.raster) {
        add(tr("Missing cells"), tr("Detect them; or a number, or none"), file.nodata);
        return;
    }
    add_row(fields, tr("Decimal mark"),
            new Choice<DecimalMark>({{DecimalMark::automatic, tr("Detect it")},
                                     {DecimalMark::point, tr("Point")},
                                     {DecimalMark::comma, tr("Comma")}},
                                    [&file, changed](DecimalMark mark) {
                                        file.decimal = mark;
                                        changed();
                                    }))
        ->show_value(file.decimal);
}

std::optional<CandidateSpec> new_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& start) {
    CandidateDialog dialog(parent, preview, start, true);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.spec()) : std::nullopt;
}

std::optional<CandidateSpec> edit_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& spec) {
    CandidateDialog dialog(parent, preview, spec, false);
    if (dialog.exec() != QDialog::Accepted) return std::nullopt;
    return dialog.touched() ? dialog.spec() : spec;
}

}  // namespace bsps::ui
