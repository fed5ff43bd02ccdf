#include "ui/pages/share/raster_dialogs.h"

#include <tuple>

#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QString>

#include "core/analysis/realisations.h"
#include "core/analysis/typical.h"
#include "core/cartography/breaks.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/path_field.h"

namespace bsps::ui {
namespace {

QLineEdit* add_cell_size(QFormLayout* fields, const Run& run, const QString& placeholder) {
    const std::string& unit = run.data->crs.unit;
    return add_row(fields, unit.empty() ? tr("Cell size") : tr("Cell size (%1)").arg(qs(unit)),
                   number_field(placeholder));
}

QString boundary_hint(const Run& run) {
    return run.recipe.outline ? tr("The study area") : tr("A boundary; optional");
}

Choice<Clip>* add_clip(QFormLayout* fields, const Run& run) {
    Choice<Clip>* clip = add_row(fields, tr("Keep to"), clip_choice([](Clip) {}));
    fields->setRowVisible(clip, run.data->crs.on_earth);
    return clip;
}

class LayoutDialog : public Dialog {
public:
    LayoutDialog(QWidget* parent, const Run& run) : Dialog(parent, tr("The cells of the weight maps"), tr("Export")) {
        QFormLayout* fields = form();
        cell_ = add_cell_size(fields, run, tr("Automatic"));
        edges_ = {number_field(tr("West")), number_field(tr("South")), number_field(tr("East")),
                  number_field(tr("North"))};
        fields->addRow(tr("Extent"), row_of({edges_[0], edges_[1], edges_[2], edges_[3]}));
        boundary_ = add_path(fields, tr("Clip to"), shape_filter(), boundary_hint(run));
        layer_ = add_row(fields, tr("Its layer"), new QLineEdit);
        layer_->setPlaceholderText(tr("All"));
        fields->setRowVisible(layer_, false);
        connect(boundary_, &QLineEdit::textChanged, this,
                [this, fields](const QString& path) { fields->setRowVisible(layer_, !path.isEmpty()); });
        clip_ = add_clip(fields, run);
        like_ = add_path(fields, tr("Or match"), raster_filter(), tr("The grid of another raster; optional"));
        contents()->addWidget(
            muted(tr("Left empty, the raster covers the study area, with about 800 cells to its longer side.")));
        contents()->addLayout(fields);
        for (QLineEdit* edge : edges_) {
            connect(edge, &QLineEdit::textChanged, this, [this] {
                const auto given =
                    std::ranges::count_if(edges_, [](const QLineEdit* field) { return number_in(field).has_value(); });
                allow(ok(), given % 4 == 0 ? QString() : tr("Give all four edges, or none."));
            });
        }
        resize(600, 0);
    }

    RasterLayout chosen() const {
        RasterLayout result{.cell = number_in(cell_),
                            .like = like_->text().toStdString(),
                            .boundary = boundary_->text().toStdString(),
                            .boundary_layer = layer_->text().toStdString(),
                            .clip = clip_->value()};
        const auto edge = [&](std::size_t k) { return number_in(edges_.at(k)).value_or(missing); };
        if (!std::isnan(edge(0))) result.extent = {edge(0), edge(1), edge(2), edge(3)};
        return result;
    }

private:
    QLineEdit* cell_;
    std::array<QLineEdit*, 4> edges_{};
    QLineEdit* boundary_;
    QLineEdit* layer_;
    Choice<Clip>* clip_;
    QLineEdit* like_;
};

enum class Product : std::uint8_t { prediction, classes, realisations };

class InputsDialog : public Dialog {
public:
    InputsDialog(QWidget* parent, const Run& run, const When& when, Product product)
        : Dialog(parent, tr("The area to predict"), tr("Predict")), run_(run) {
        QFormLayout* fields = form();
        if (product == Product::realisations) {
            count_ = add_row(fields, tr("Number of maps"), spin_box(1, most_realisations));
            count_->setValue(20);
            if (const DateRange range = DateRange::of_map(run, when); !range.dates.empty())
                one_date_ = range.last().when();
        } else if (run.recipe.dates) {
            add_dates(fields, when);
        }
        RasterInputs known = attached_rasters(run);
        for (const std::string& name : run.covariates_without_rasters())
            known.covariates[name] = std::string("=") + typical_value;
        for (const CandidateSpec& spec : run.recipe.candidates) {
            if (spec.model.empty())
                add(fields, spec.name, Kind::candidate, known.candidates,
                    tr("Its prediction, and its variance in band 2"));
        }
        for (const std::string& name : needed_covariates(run)) {
            if (run.recipe.dates && name == run.recipe.time) continue;
            const bool date =
                run.table->find(name) != nullptr && run.table->find(name) == run.table->find(run.recipe.time);
            add(fields, name, date ? Kind::date : Kind::covariate, known.covariates,
                date ? tr("Such as 2021-03-17") : tr("A raster, or = and one value for all cells"));
        }
        if (!run.recipe.exposure.empty())
            add(fields, run.recipe.exposure, Kind::covariate, known.covariates, tr("The exposure; 1 if left empty"));
        const bool rasters = !fields_.empty();
        cell_ = add_cell_size(fields, run, rasters ? tr("That of the first raster") : tr("Automatic"));
        boundary_ = add_path(fields, tr("Clip to"), shape_filter(), boundary_hint(run));
        clip_ = add_clip(fields, run);
        if (product == Product::classes) {
            breaks_ = add_row(fields, tr("Breaks"), new QLineEdit);
            breaks_->setPlaceholderText(tr("Automatic, or such as 100, 200, 500"));
            connect(breaks_, &QLineEdit::textChanged, this, &InputsDialog::check);
        }
        contents()->addWidget(
            muted(rasters ? tr("A covariate with =typical has its median or commonest value everywhere. After a path "
                               "you can name a band, as in :band2, or a scale, as in :scale=percent. With "
                               "a cell size and no boundary, cells far from the data are left empty.")
                          : tr("These models need only the location. With no boundary, cells far from the data are "
                               "left empty.")));
        contents()->addWidget(scrolling(fields));
        contents()->addWidget(lacking_);
        const std::size_t rows = fields_.size() + (run.recipe.dates ? 3 : 0) + (product == Product::prediction ? 0 : 1);
        resize(640, std::min(560, (fields_.empty() ? 190 : 270) + 38 * static_cast<int>(rows)));
        check();
    }

    /// Throws UsageError for breaks that cannot be read.
    AreaRequest chosen() const {
        AreaRequest request{.layout = {.cell = number_in(cell_), .boundary = boundary_->text().toStdString()}};
        RasterInputs& inputs = request.inputs;
        for (const auto& [name, kind, field] : fields_) {
            const QString text = field->text().trimmed();
            if (text.isEmpty()) continue;
            if (kind == Kind::date || (kind == Kind::covariate && text.startsWith('='))) {
                inputs.fixed[name] = text.mid(text.startsWith('=') ? 1 : 0).trimmed().toStdString();
            } else {
                (kind == Kind::candidate ? inputs.candidates : inputs.covariates)[name] = field->text().toStdString();
            }
        }
        if (summing_ != nullptr) {
            const auto [first, last] = std::minmax({from_->currentIndex(), to_->currentIndex()});
            inputs.when = {all_.axis.range_text(all_.dates.at(first), all_.dates.at(last)), summing_->value()};
        }
        if (breaks_ != nullptr && !breaks_->text().trimmed().isEmpty())
            request.breaks = parse_breaks(breaks_->text().trimmed().toStdString());
        if (count_ != nullptr) {
            request.realisations = count_->value();
            inputs.when = one_date_;
        }
        request.layout.clip = clip_->value();
        if (!request.layout.cell) request.layout.like = first_raster(run_, inputs);
        return request;
    }

private:
    enum class Kind : std::uint8_t { candidate, covariate, date };

    /// They start as the period that is being looked at or, if that is one date, as all.
    void add_dates(QFormLayout* fields, const When& when) {
        all_ = {run_.recipe.dates.value_or(DateAxis()), all_dates(run_)};
        const DateRange looked_at = DateRange::of_map(run_, when);
        const DateRange& start = looked_at.is_summed() ? looked_at : all_;
        const QStringList texts = qs(all_.texts());
        from_ = add_row(fields, tr("First date"), choice({}, [](int) {}));
        to_ = add_row(fields, tr("Last date"), choice({}, [](int) {}));
        fill(from_, texts, qs(all_.axis.text(start.dates.front())));
        fill(to_, texts, qs(all_.axis.text(start.dates.back())));
        Choice<Summing>::Items kinds{{Summing::each, tr("A map for each date")}};
        if (run_.date_model)
            kinds.insert(kinds.end(), {{Summing::sum, tr("Their total")}, {Summing::mean, tr("Their mean")}});
        summing_ = add_row(fields, tr("Give"), new Choice<Summing>(kinds, [](Summing) {}));
        summing_->show_value(start.summing);
    }

    void add(QFormLayout* fields, const std::string& name, Kind kind, RasterPaths& known, const QString& placeholder) {
        QLineEdit* field = kind == Kind::date ? add_row(fields, qs(name), new QLineEdit)
                                              : add_path(fields, qs(name), raster_filter(), {});
        field->setPlaceholderText(placeholder);
        field->setText(qs(known[name]));
        connect(field, &QLineEdit::textChanged, this, &InputsDialog::check);
        fields_.emplace_back(name, kind, field);
    }

    void check() {
        std::string lacking;
        try {
            lacking = lacking_rasters(run_, chosen().inputs);
        } catch (const UsageError& error) {
            allow(ok(), for_window(error.what()));
            lacking_->show_warning(for_window(error.what()));
            return;
        }
        allow(ok(), lacking.empty() ? QString() : tr("A raster or a value is still needed for %1.").arg(qs(lacking)));
        lacking_->show_warning(lacking.empty() ? QString()
                                               : tr("A raster or a value is still needed for %1. If you have none, go "
                                                    "to the Models step and press From the location and rasters.")
                                                     .arg(qs(lacking)));
    }

    const Run& run_;
    Banner* lacking_ = new Banner;
    std::vector<std::tuple<std::string, Kind, QLineEdit*>> fields_;
    QLineEdit* cell_;
    QLineEdit* boundary_;
    Choice<Clip>* clip_;
    QLineEdit* breaks_ = nullptr;
    QSpinBox* count_ = nullptr;
    When one_date_;
    DateRange all_;
    QComboBox* from_ = nullptr;
    QComboBox* to_ = nullptr;
    Choice<Summing>* summing_ = nullptr;
};

}  // namespace

Choice<Clip>* clip_choice(const std::function<void(Clip)>& chosen) {
    return new Choice<Clip>({{Clip::automatic, tr("Automatic")},
                             {Clip::land, tr("Land")},
                             {Clip::sea, tr("Sea")},
                             {Clip::none, tr("Land and sea")}},
                            chosen);
}

std::optional<RasterLayout> ask_layout(QWidget* parent, const Run& run) {
    LayoutDialog dialog(parent, run);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

std::optional<AreaRequest> ask_raster_inputs(QWidget* parent, const Run& run, const When& when) {
    InputsDialog dialog(parent, run, when, Product::prediction);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

std::optional<AreaRequest> ask_class_inputs(QWidget* parent, const Run& run, const When& when) {
    InputsDialog dialog(parent, run, when, Product::classes);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

std::optional<AreaRequest> ask_realisation_inputs(QWidget* parent, const Run& run, const When& when) {
    InputsDialog dialog(parent, run, when, Product::realisations);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

}  // namespace bsps::ui
