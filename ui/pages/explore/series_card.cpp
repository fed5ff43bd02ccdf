#include "ui/pages/explore/series_card.h"

#include "core/analysis/map_points.h"
#include "core/base/text.h"
#include "core/narrative/dates_text.h"
#include "ui/charts/plotting.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/views.h"

namespace bsps::ui {

SeriesCard::SeriesCard(Document& document)
    : document_(document), share_(share_link(this, document, [&document] {
          return Slide{"station", {.candidate = document.selection()->empty() ? 0 : document.selection()->front()}};
      })) {
    QHBoxLayout* top = row_of({title_, share_});
    top->setStretch(0, 1);
    column()->setContentsMargins(12, 6, 12, 4);
    column()->setSpacing(0);
    column()->addLayout(top);
    column()->addWidget(plot_, 1);
    setMinimumHeight(168);
    plot_->setAccessibleName(tr("Series of the selection"));
    reset_plot(*plot_, theme(), 1);
    connect(&document, &Document::selection_changed, this, &SeriesCard::request);
    connect(&document, &Document::run_changed, this, &SeriesCard::request);
}

void SeriesCard::showEvent(QShowEvent* /*event*/) {
    request();
}

void SeriesCard::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) request();
}

void SeriesCard::request() {
    const std::shared_ptr<const Run> run = document_.run();
    Rows rows = *document_.selection();
    if (!isVisible() || !run) return;
    std::erase_if(rows,
                  [&](std::size_t row) { return row >= run->data->rows() || std::isnan(run->data->places[row][0]); });
    task_.start(
        [run, rows](const Job& job) {
            return std::pair(series_at_places(*run, rows, job), rows_by_place(*run->data, rows).size());
        },
        [this, run, first = rows.empty() ? 0 : rows.front()](const std::pair<Series, std::size_t>& found) {
            const auto& [series, stations] = found;
            const std::string place =
                stations == 1 ? station_name(*run, first) : counted(stations, "{} station", "{} stations");
            title_->setText(qs(how_it_changes(*run, place, series.steps).question));
            share_->setVisible(stations == 1);
            reset_plot(*plot_, theme(), 1);
            draw_series(*plot_, series.steps, {.run = run, .theme = theme()});
            plot_->replot();
        });
}

}  // namespace bsps::ui
