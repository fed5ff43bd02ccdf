#include "ui/pages/views.h"

#include "ui/report/publication.h"

namespace bsps::ui {

ChartInput chart_input(const Document& document) {
    ChartInput input = input_of(document.project(), document.run());
    input.findings = document.findings();
    input.areas = document.areas();
    input.whole = document.whole();
    input.next = document.next();
    input.selection = document.selection();
    input.theme = theme();
    return input;
}

ChartView* chart_of(Document& document, std::string id, bool any_validation) {
    auto* chart = new ChartView(std::move(id));
    const auto show = [chart, &document, any_validation] {
        ChartInput input = chart_input(document);
        if (any_validation) input.validation = document.project().validation;
        chart->set_input(std::move(input));
    };
    for (const auto signal : {&Document::changed, &Document::run_changed, &Document::selection_changed})
        QObject::connect(&document, signal, chart, show);
    show();
    QObject::connect(chart, &ChartView::selected, &document, &Document::select);
    QObject::connect(chart, &ChartView::slide_requested, &document, [chart, &document] {
        document.add_slide({chart->id(), {.candidate = chart->input().quantity}});
    });
    return chart;
}

MapGroup* group_of(Document& document, QObject* parent) {
    auto* group = new MapGroup(parent);
    const auto show = [group, &document] {
        group->set_backdrop(document.backdrop());
        group->set_areas(document.areas());
        group->set_next(document.next());
    };
    for (const auto signal : {&Document::changed, &Document::run_changed})
        QObject::connect(&document, signal, group, show);
    show();
    return group;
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
