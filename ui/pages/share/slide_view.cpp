#include "ui/pages/share/slide_view.h"

#include <QString>
#include <QVBoxLayout>

#include "core/narrative/story.h"
#include "ui/pages/views.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

std::pair<QString, QString> slide_text(const Slide& slide, const Document& document) {
    if (slide.chart.empty()) {
        const auto [title, caption] =
            map_slide_text(slide, *document.run(), document.findings(), document.areas().get());
        return {qs(title), qs(caption)};
    }
    ChartInput input = chart_input(document);
    input.quantity = slide.map.candidate;
    const Chart* chart = find_chart(slide.chart, input);
    const QString question = chart != nullptr ? chart->title(input) : tr("This run does not have this chart");
    return {slide.title.empty() ? question : qs(slide.title), qs(slide.caption)};
}

SlideView::SlideView(Document& document, double zoom)
    : document_(document),
      group_(group_of(document, this)),
      map_(new MapCanvas(group_)),
      chart_(new ChartView({})),
      title_(heading({}, qRound(zoom > 1 ? 26 * zoom : 15))),
      caption_(label()) {
    if (zoom > 1) caption_->setFont(sized_font(16 * zoom));
    map_->set_zoom(zoom);
    chart_->show_plot_alone(zoom > 1 ? 1.15 * zoom : 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->addWidget(title_);
    column->addWidget(caption_);
    column->addSpacing(qRound(8 * (zoom - 1)));
    column->addWidget(map_, 1);
    column->addWidget(chart_, 1);
    chart_->hide();
    connect(chart_, &ChartView::drawn, this, [this](const QString& answer) {
        if (!slide_.chart.empty() && slide_.caption.empty()) caption_->setText(answer);
    });
    // A map forgets its extent when it moves to other data.
    connect(group_, &MapGroup::moved, this, [this] { group_->set_extent(slide_.map.extent); });
    connect(&document, &Document::replaced, this, [this] { group_->set_run(nullptr); });
}

void SlideView::show_slide(const Slide& slide) {
    const bool same_place = slide_.map.layer == slide.map.layer && slide_.map.extent == slide.map.extent;
    slide_ = slide;
    const auto [title, caption] = slide_text(slide, document_);
    title_->setText(title);
    caption_->setText(caption);
    map_->setVisible(slide.chart.empty());
    chart_->setVisible(!slide.chart.empty());
    ChartInput input = chart_input(document_);
    input.selection.reset();
    chart_->set_input(input);
    chart_->set_quantity(slide.map.candidate);
    group_->set_run(document_.run());
    if (!same_place) group_->set_extent(slide.map.extent);
    slide.chart.empty() ? map_->set_view(slide.map) : chart_->set_chart(slide.chart);
}

}  // namespace bsps::ui
