#include "ui/pages/explore/selection_card.h"

#include <QChar>
#include <QColor>
#include <QEvent>
#include <QHBoxLayout>
#include <QPen>
#include <QShowEvent>
#include <QString>
#include <QStringList>

#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "core/narrative/summary.h"
#include "core/project/wording.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {
namespace {

QString row_details(const Run& run, std::size_t row) {
    const Results& results = run.results;
    const auto text = [&](double value) { return quantity_text(value, units_of(run), 4); };
    const Role role = run.data->roles[row];
    const std::string date = run.recipe.dates ? say("On {}:", run.recipe.dates->text(run.data->dates[row])) : "";
    return qs(sentences({date,
                         say(run.approximate() ? "Predicted {}, with an approximate {} interval of {} to {}."
                                               : "Predicted {}, with a {} interval of {} to {}.",
                             text(results.predicted[row]), percent(run.settings.level), text(results.lower[row]),
                             text(results.upper[row])),
                         role == Role::fresh ? ""
                                             : say(role == Role::test ? "Observed {}, held out." : "Observed {}.",
                                                   text(run.data->given(row)))}));
}

QString area_details(const Run& run, const AreaSummary& summary) {
    if (summary.scores.empty()) return tr("None of these rows was held out, so there are no scores.");
    const Metric metric = run.data->family->squared_error;
    QStringList parts;
    for (const ScoreLine& line :
         std::span(summary.scores).first(std::min<std::size_t>(run.data->names.size(), 6) + 1)) {
        parts.append(qs(prose_name(run.settings, line)) + QChar(QChar::Nbsp) +
                     qs(metric_text(metric, line.scores[metric])));
    }
    return tr("%1 on %2: %3.")
        .arg(qs(metric_label(metric)), qs(counted(summary.held_out, "{} held-out row", "{} held-out rows")),
             parts.join(", "));
}

}  // namespace

SelectionCard::SelectionCard(Document& document)
    : document_(document),
      clear_(button(
          tr("Clear"), [&document] { document.select({}); }, Look::link)) {
    QHBoxLayout* top = row_of({title_, clear_});
    top->setStretch(0, 1);
    column()->setSpacing(3);
    column()->addLayout(top);
    column()->addWidget(note_);
    column()->addWidget(plot_, 1);
    column()->addWidget(details_);
    plot_->setMinimumHeight(100);
    plot_->setAccessibleName(tr("Weights of the selection"));
    reset_plot(*plot_, theme(), 1);
    connect(&document, &Document::selection_changed, this, &SelectionCard::request);
    connect(&document, &Document::run_changed, this, &SelectionCard::request);
}

void SelectionCard::showEvent(QShowEvent* /*event*/) {
    request();
}

void SelectionCard::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) request();
}

void SelectionCard::request() {
    const std::shared_ptr<const Run> run = document_.run();
    const Selection selection = document_.selection();
    if (!isVisible() || !run) return;
    task_.start(
        [run, selection](const Job&) {
            return summarise_area(*run, selection->empty() ? run->data->rows_with(Role::train) : *selection);
        },
        [this, run, selection](const AreaSummary& summary) { present(*run, *selection, summary); });
}

void SelectionCard::present(const Run& run, const std::vector<std::size_t>& selection, const AreaSummary& summary) {
    clear_->setVisible(!selection.empty());
    note_->setText(selection.size() == 1 ? tr("Weight of each model here, with its 95% interval")
                                         : tr("Mean weight of each model, and its range"));
    if (selection.empty()) {
        title_->setText(tr("The whole map"));
        details_->setText(
            run.date_model
                ? tr("Draw the points and click a station, or select an area, for its weights and its series.")
                : tr("Click a site, or select an area, to see its own."));
    } else if (selection.size() == 1 && selection.front() < run.data->rows()) {
        const std::size_t row = selection.front();
        const Column* ids = run.table->find(run.recipe.id);
        title_->setText(ids != nullptr ? tr("Selected site: %1").arg(qs(truncated(ids->text(row), 24)))
                                       : tr("Selected site: row %1").arg(row + 1));
        if (run.recipe.dates) title_->setText(tr("Selected site: %1").arg(qs(station_name(run, row))));
        details_->setText(summary.rows == 1 ? row_details(run, row)
                                            : tr("This row was skipped: %1.").arg(qs(translated(run.data->note(row)))));
    } else {
        title_->setText(tr("Selected area: %1").arg(qs(counted(summary.rows, "{} row", "{} rows"))));
        details_->setText(area_details(run, summary));
    }
    reset_plot(*plot_, theme(), 1);
    std::vector<double> sizes;
    for (std::size_t j = 1; j < summary.mean.size(); ++j) sizes.push_back(std::abs(summary.mean[j]));
    const std::vector<std::size_t> shown = best_few(sizes);
    if (shown.size() < sizes.size()) name_axes(*plot_, {}, tr("Largest %1").arg(shown.size()));
    for (std::size_t row = 0; row < shown.size(); ++row) {
        const std::size_t j = shown[row] + 1;
        const QColor colour = colour_of(candidate_colour(run, j - 1));
        const double y = -static_cast<double>(row);
        add_line(*plot_, {summary.low[j], summary.high[j]}, {y, y}, QPen(colour, 3));
        add_dots(*plot_, {summary.mean[j]}, {y}, colour, shown.size() > 5 ? 8 : 11);
    }
    add_line(*plot_, {0, 0}, {1, -100}, QPen(theme().muted, 1));
    fit_axis(plot_->xAxis);
    name_rows(*plot_, qs(prose_names(run.settings, select(run.data->names, shown))));
    plot_->replot();
}

}  // namespace bsps::ui
