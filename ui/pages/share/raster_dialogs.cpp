#include "ui/pages/share/raster_dialogs.h"

#include <tuple>

#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QString>

#include "ui/widgets/controls.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

/// A path that can be typed or browsed for.
QLineEdit* add_path(QFormLayout* fields, const QString& name, const QString& filter, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setPlaceholderText(placeholder);
    field->setAccessibleName(name);
    QLabel* title = label(name);
    title->setWordWrap(false);
    title->setMinimumWidth(0);
    fields->addRow(title, row_of({field, button(tr("Browse…"), [field, name, filter] {
                                      for (const QString& path : ask_open(field, name, filter)) field->setText(path);
                                  })}));
    return field;
}

class LayoutDialog : public Dialog {
public:
    LayoutDialog(QWidget* parent, const Run& run) : Dialog(parent, tr("The cells of the weight maps"), tr("Export")) {
        QFormLayout* fields = form();
        const std::string& unit = run.data->crs.unit;
        cell_ = add_row(fields, unit.empty() ? tr("Cell size") : tr("Cell size (%1)").arg(qs(unit)),
                        number_field(tr("Automatic")));
        edges_ = {number_field(tr("West")), number_field(tr("South")), number_field(tr("East")),
                  number_field(tr("North"))};
        fields->addRow(tr("Extent"), row_of({edges_[0], edges_[1], edges_[2], edges_[3]}));
        boundary_ = add_path(fields, tr("Clip to"), shape_filter(), tr("A boundary; optional"));
        layer_ = add_row(fields, tr("Its layer"), new QLineEdit);
        layer_->setPlaceholderText(tr("All"));
        fields->setRowVisible(layer_, false);
        connect(boundary_, &QLineEdit::textChanged, this,
                [this, fields](const QString& path) { fields->setRowVisible(layer_, !path.isEmpty()); });
        like_ = add_path(fields, tr("Or match"), raster_filter(), tr("The grid of another raster; optional"));
        contents()->addWidget(
            muted(tr("Left empty, the raster covers the data, with about 800 cells to its longer side.")));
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
                            .boundary_layer = layer_->text().toStdString()};
        const auto edge = [&](std::size_t k) { return number_in(edges_.at(k)).value_or(missing); };
        if (!std::isnan(edge(0))) result.extent = {edge(0), edge(1), edge(2), edge(3)};
        return result;
    }

private:
    QLineEdit* cell_;
    std::array<QLineEdit*, 4> edges_{};
    QLineEdit* boundary_;
    QLineEdit* layer_;
    QLineEdit* like_;
};

class InputsDialog : public Dialog {
public:
    InputsDialog(QWidget* parent, const Run& run)
        : Dialog(parent, tr("Rasters to predict over"), tr("Predict")), run_(run) {
        QFormLayout* fields = form();
        RasterInputs known = attached_rasters(run);
        const auto add = [&](const std::string& name, bool candidate, const QString& placeholder) {
            QLineEdit* field = add_path(fields, qs(name), raster_filter(), placeholder);
            field->setText(qs((candidate ? known.candidates : known.covariates)[name]));
            connect(field, &QLineEdit::textChanged, this, &InputsDialog::check);
            fields_.emplace_back(name, candidate, field);
        };
        for (const CandidateSpec& spec : run.recipe.candidates) {
            if (spec.model.empty()) add(spec.name, true, tr("Its prediction, and its variance in band 2"));
        }
        for (const std::string& name : needed_covariates(run)) add(name, false, tr("A covariate"));
        if (!run.recipe.exposure.empty()) add(run.recipe.exposure, false, tr("The exposure; 1 if left empty"));
        contents()->addWidget(
            muted(tr("The result takes the grid of the first raster. After a path you can name a band, as in :band2, "
                     "or a scale, as in :scale=percent.")));
        contents()->addWidget(scrolling(fields));
        resize(640, std::min(560, 140 + 38 * static_cast<int>(fields_.size())));
        check();
    }

    RasterInputs chosen() const {
        RasterInputs inputs;
        for (const auto& [name, candidate, field] : fields_) {
            if (!field->text().isEmpty())
                (candidate ? inputs.candidates : inputs.covariates)[name] = field->text().toStdString();
        }
        return inputs;
    }

private:
    void check() {
        const std::string lacking = lacking_rasters(run_, chosen());
        const QString none =
            first_raster(run_, chosen()).empty()
                ? tr("These models read no raster, so there is no grid. Add a covariate raster in the Models step.")
                : QString();
        allow(ok(), lacking.empty() ? none : tr("A raster is still needed for %1.").arg(qs(lacking)));
    }

    const Run& run_;
    std::vector<std::tuple<std::string, bool, QLineEdit*>> fields_;
};

}  // namespace

std::optional<RasterLayout> ask_layout(QWidget* parent, const Run& run) {
    LayoutDialog dialog(parent, run);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

std::optional<RasterInputs> ask_raster_inputs(QWidget* parent, const Run& run) {
    InputsDialog dialog(parent, run);
    return dialog.exec() == QDialog::Accepted ? std::optional(dialog.chosen()) : std::nullopt;
}

}  // namespace bsps::ui
