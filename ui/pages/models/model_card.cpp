#include "ui/pages/models/model_card.h"

#include <QFileInfo>
#include <QFrame>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QString>
#include <Qt>

#include "core/assessment/curves.h"
#include "core/cartography/legend.h"
#include "core/project/wording.h"
#include "ui/charts/chart_view.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

QString source_text(const CandidateSpec& spec) {
    if (!spec.model.empty()) return qs(spec.model).replace(",", ", ").replace(":", ": ").replace("@xy", tr("location"));
    const std::map<Uncertainty, QString> kinds{{Uncertainty::none, tr("no uncertainty")},
                                               {Uncertainty::variance, tr("a variance")},
                                               {Uncertainty::sd, tr("a standard deviation")},
                                               {Uncertainty::interval, tr("an interval")},
                                               {Uncertainty::draws, tr("%1 draws").arg(spec.spread.size())}};
    const QString source = spec.attachment ? QFileInfo(qs(spec.attachment->path)).fileName()
                                           : qs(spec.mean.empty() ? spec.name : spec.mean);
    return tr("From %1, with %2.").arg(source, kinds.at(spec.uncertainty));
}

/// The rows with this candidate's values: the preview's or, for a built-in one, those of a run that is up to date.
const Dataset* rows_with_values(const Document& document, std::size_t index) {
    const Dataset* data = document.previewing() ? nullptr : document.preview().data.get();
    if (!document.settings().candidates[index].model.empty())
        data = document.run() && !document.stale() ? document.run()->data.get() : nullptr;
    return data != nullptr && index < data->candidates.size() ? data : nullptr;
}

void draw(Plot& plot, const Dataset& data, std::size_t index, const QColor& colour) {
    const Rows training = data.rows_with(Role::train);
    const Rows rows = select(training, spread_indices(training.size(), data.family->classes ? 5000 : 700));
    const Forecaster guesses =
        forecaster_of(data.candidates[index].subset(rows), select(data.log_exposure, rows), data.family, data.link());
    Curve dots{guesses.points, select(data.observed, rows)};
    if (data.family->classes) dots = binned_means(dots.x, dots.y, 20);
    reset_plot(plot, theme(), 1);
    const bool few = dots.x.size() < 200;
    add_dots(plot, dots.x, dots.y, translucent(colour, few ? 230 : 130), few ? 6 : 4);
    add_guide(plot, {0, 0}, {1, 1}, theme());
    fit_axis(plot.xAxis);
    fit_axis(plot.yAxis);
    name_axes(plot, tr("Predicted"), tr(data.family->observed_axis));
    plot.replot();
}

}  // namespace

ModelCard::ModelCard(Document& document, std::size_t index, const std::function<void()>& edit) {
    const bool resolved = !document.previewing() && index < document.preview().recipe.candidates.size();
    const CandidateSpec& spec =
        (resolved ? document.preview().recipe.candidates : document.settings().candidates)[index];
    const QColor colour =
        colour_of(candidate_colours(document.settings().palette, candidate_names(document.settings())).at(index));
    auto* swatch = new QFrame;
    swatch->setFixedSize(14, 14);
    swatch->setStyleSheet(QString("background: %1; border-radius: 4px").arg(colour.name()));
    QPushButton* remove = button(
        tr("Remove"),
        [&document, index] {
            document.edit_settings(tr("remove a model"), [&](Settings& settings) {
                if (index < settings.candidates.size()) settings.candidates.erase(settings.candidates.begin() + index);
            });
        },
        Look::link);
    QHBoxLayout* top = row_of({swatch, short_heading(qs(spec.name)), button(tr("Edit"), edit, Look::link), remove});
    top->setStretch(1, 1);
    column()->addLayout(top);
    column()->addWidget(muted(source_text(spec)));
    setMinimumHeight(280);
    if (rows_with_values(document, index) == nullptr) {
        QLabel* waiting = muted(spec.model.empty() ? QString() : tr("This model is built when you run."));
        waiting->setAlignment(Qt::AlignCenter);
        column()->addWidget(waiting, 1);
        return;
    }
    auto* plot = new Plot;
    plot->setAccessibleName(tr("%1 against the response").arg(qs(spec.name)));
    reset_plot(*plot, theme(), 1);
    column()->addWidget(plot, 1);
    in_turn(plot, [plot, &document, index, colour] {
        const Dataset* rows =
            index < document.settings().candidates.size() ? rows_with_values(document, index) : nullptr;
        if (rows != nullptr) draw(*plot, *rows, index, colour);
    });
}

}  // namespace bsps::ui
