#include "ui/pages/share/slide_view.h"

#include <QString>
#include <QVBoxLayout>

#include "core/analysis/run_comparison.h"
#include "core/base/assign.h"
#include "core/narrative/story.h"
#include "ui/pages/views.h"
#include "ui/report/cover.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {

QString name_of_slide(const Slide& slide, const Document& document) {
    if (slide.chart.empty()) return qs(slide_name(slide, *document.run(), document.areas().get()));
    if (slide.is_text()) return qs(text_headline(slide, *document.run()).title);
    if (!slide.title.empty()) return qs(slide.title);
    ChartInput input = chart_input(document);
    input.quantity = slide.map.candidate;
    const Chart* chart = find_chart(slide.chart, input);
    return chart != nullptr ? chart->title(input) : tr("This run does not have this chart");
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
    column->addWidget(logo_);
    column->addWidget(above_cover_);
    column->addWidget(title_);
    column->addWidget(caption_);
    column->addSpacing(qRound(8 * (zoom - 1)));
    column->addWidget(map_, 1);
    column->addWidget(chart_, 1);
    column->addStretch();
    chart_->hide();
    above_cover_->hide();
    logo_->hide();
    connect(chart_, &ChartView::drawn, this, [this](const Headline& headline) {
        if (slide_.chart == chart_->id() && !headline.title.empty()) show_headline(headline);
    });
    connect(group_, &MapGroup::content_changed, this, &SlideView::word_map);
    // A map forgets its extent when it moves to other data.
    connect(group_, &MapGroup::moved, this, [this] { group_->set_extent(slide_.map.extent); });
    connect(&document, &Document::replaced, this, [this] {
        group_->set_run(nullptr);
        group_->set_earlier(nullptr);
        wording_task_.cancel();
        worded_for_ = {};
    });
}

void SlideView::show_slide(const Slide& slide) {
    const bool same_place = slide_.map.layer == slide.map.layer && slide_.map.extent == slide.map.extent;
    const bool is_same_chart = !slide.chart.empty() && slide.chart == slide_.chart;
    slide_ = slide;
    logo_->hide();
    above_cover_->hide();
    map_->setVisible(slide.chart.empty());
    chart_->setVisible(!slide.chart.empty() && !slide.is_text());
    if (!slide.chart.empty()) wording_task_.cancel();
    if (!slide.chart.empty()) worded_for_ = {};
    if (slide.is_text()) {
        show_headline(text_headline({.chart = slide.chart}, *document_.run()));
        return;
    }
    // The name stands in until the finding is ready. A slider that moves a limit keeps the last one in view instead.
    if (!is_same_chart && !(same_place && slide.chart.empty() && headline_)) {
        title_->setText(name_of_slide(slide, document_));
        caption_->setText(qs(slide.caption));
    }
    ChartInput input = chart_input(document_);
    input.selection.reset();
    chart_->set_input(input);
    chart_->set_quantity(slide.map.candidate);
    group_->set_earlier(input.earlier);
    group_->set_run(document_.run());
    if (!same_place) group_->set_extent(slide.map.extent);
    slide.chart.empty() ? map_->set_view(slide.map) : chart_->set_chart(slide.chart);
    word_map();
}

void SlideView::show_cover() {
    const Cover cover = Cover::of(document_.project(), *document_.run());
    show_slide({Slide::own_text, {}, cover.title.toStdString(), (cover.sources + "\n" + cover.byline).toStdString()});
    above_cover_->setFixedHeight(window()->height() / 5);
    above_cover_->show();
    wording_task_.start([path = document_.project().logo](const Job&) { return read_logo(path); },
                        [this](const QImage& logo) {
                            if (logo.isNull()) return;
                            logo_->setPixmap(QPixmap::fromImage(
                                logo.scaled(window()->size() / 7, Qt::KeepAspectRatio, Qt::SmoothTransformation)));
                            logo_->show();
                        });
}

void SlideView::word_map() {
    const std::shared_ptr<const Run>& run = group_->run();
    if (!slide_.chart.empty() || !run || !group_->basemap()) return;
    if (!assign_if_changed(worded_for_,
                           std::tuple(slide_.map, run, group_->areas(), group_->next(), group_->earlier()))) {
        if (headline_ && !wording_task_.busy()) show_headline(*headline_);
        return;
    }
    wording_task_.start(
        [view = slide_.map, run, areas = group_->areas(), next = group_->next(), earlier = group_->earlier(),
         space = group_->space(), basemap = group_->basemap()](const Job& job) {
            MapAnswers answers{areas.get(), next.get()};
            RunComparison comparison;
            if (view.as_change && earlier) {
                comparison = RunComparison::of(*earlier, *run, job);
                answers.change = MapAnswers::Change{earlier.get(), &comparison};
            }
            return map_headline({.map = view}, *run, *space, basemap->surroundings->places, answers, job);
        },
        [this](const Headline& headline) { show_headline(*(headline_ = headline)); });
}

void SlideView::show_headline(const Headline& headline) {
    title_->setText(with_units_tied(qs(slide_.title.empty() ? headline.title : slide_.title)));
    QString caption = with_units_tied(qs(slide_.caption.empty() ? headline.caption : slide_.caption));
    caption_->setText(caption.replace('\n', "\n\n"));
    map_->setVisible(slide_.chart.empty() && (always_shows_map_ || !headline.is_one_colour));
    map_->set_towns(headline.towns);
    Q_EMIT worded(qs(headline.title), qs(headline.caption));
}

}  // namespace bsps::ui
