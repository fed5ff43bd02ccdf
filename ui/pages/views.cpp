#include "ui/pages/views.h"

namespace bsps::ui {

ChartInput chart_input(const Document& document) {
    return {.run = document.run(),
            .validation = document.project().validation,
            .findings = document.findings(),
            .selection = document.selection(),
            .theme = theme()};
}

ChartView* chart_of(Document& document, std::string id) {
    auto* chart = new ChartView(std::move(id));
    const auto show = [chart, &document] { chart->set_input(chart_input(document)); };
    for (const auto signal : {&Document::changed, &Document::run_changed, &Document::selection_changed})
        QObject::connect(&document, signal, chart, show);
    show();
    QObject::connect(chart, &ChartView::selected, &document, &Document::select);
    QObject::connect(chart, &ChartView::slide_requested, &document,
                     [chart, &document] { document.add_slide({.chart = chart->id()}); });
    return chart;
}

MapCanvas* map_of(Document& document, MapGroup* group, bool compact) {
    auto* map = new MapCanvas(group, compact);
    const auto show = [map, &document] { map->set_selection(document.selection()); };
    QObject::connect(&document, &Document::selection_changed, map, show);
    show();
    QObject::connect(map, &MapCanvas::selected, &document, &Document::select);
    return map;
}

}  // namespace bsps::ui
