#include "ui/shell/presenter.h"

#include <QHBoxLayout>
#include <QMargins>
#include <QScreen>
#include <QShortcut>
#include <QString>
#include <QWidget>
#include <Qt>

#include "ui/pages/share/story_card.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

Presenter::Presenter(Document& document, QWidget* parent)
    : QWidget(parent, Qt::Window),
      document_(document),
      zoom_(std::max(1.3, parent->screen()->geometry().height() / 560.0)),
      group_(new MapGroup(this)),
      map_(new MapCanvas(group_, document)),
      chart_(new ChartView(document, {}, zoom_ * 1.15)),
      title_(heading({}, qRound(26 * zoom_))),
      caption_(label()),
      footer_(muted()) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowModality(Qt::WindowModal);
    setWindowTitle(tr("Presentation"));
    setGeometry(parent->screen()->geometry());
    caption_->setFont(sized_font(16 * zoom_));
    map_->set_zoom(zoom_);
    auto* card = new Card;
    card->column()->setContentsMargins(QMargins(40, 24, 40, 10) * zoom_);
    card->column()->addWidget(title_);
    card->column()->addWidget(caption_);
    card->column()->addSpacing(qRound(8 * zoom_));
    card->column()->addWidget(map_, 1);
    card->column()->addWidget(chart_, 1);
    const auto step = [this](int by) { return [this, by] { go_to(static_cast<std::ptrdiff_t>(index_) + by); }; };
    QHBoxLayout* bottom =
        row_of({footer_, button(tr("Back"), step(-1), Look::link), button(tr("Next"), step(1), Look::link),
                button(
                    tr("Leave"), [this] { close(); }, Look::link)});
    bottom->setStretch(0, 1);
    bottom->setSpacing(18);
    card->column()->addLayout(bottom);
    setLayout(row_of({card}));
    for (const Qt::Key key : {Qt::Key_Right, Qt::Key_Down, Qt::Key_PageDown, Qt::Key_Space})
        new QShortcut(key, this, step(1));
    for (const Qt::Key key : {Qt::Key_Left, Qt::Key_Up, Qt::Key_PageUp, Qt::Key_Backspace})
        new QShortcut(key, this, step(-1));
    new QShortcut(Qt::Key_Escape, this, [this] { close(); });
    connect(&document, &Document::run_changed, this, &Presenter::refresh);
    connect(chart_, &ChartView::drawn, this, [this](const QString& answer) {
        if (caption_->text().isEmpty()) caption_->setText(answer);
    });
    // A slide's own extent can be applied only once the map knows where its data lie.
    connect(
        group_, &MapGroup::content_changed, this, [this] { go_to(index_); }, Qt::SingleShotConnection);
    group_->set_overlays(document.project().overlays);
    refresh();
}

void Presenter::go_to(std::ptrdiff_t index) {
    const std::vector<Slide> slides = document_.slides();
    if (index < 0 || index >= std::ssize(slides)) return;
    index_ = index;
    group_->set_extent(slides[index_].map.extent);
    refresh();
}

void Presenter::refresh() {
    const std::vector<Slide> slides = document_.slides();
    if (!document_.run() || index_ >= slides.size()) {
        close();
        return;
    }
    const Slide& slide = slides[index_];
    const auto [title, caption] = slide_text(slide, document_);
    title_->setText(title);
    caption_->setText(caption);
    QString footer = tr("%1 of %2   ·   %3").arg(index_ + 1).arg(slides.size()).arg(qs(document_.project().title));
    if (document_.stale()) footer += tr("   ·   From an earlier run than the current settings");
    if (did_it_converge(*document_.run()).tone != Tone::good)
        footer += document_.run()->approximate() ? tr("   ·   A quick, approximate fit")
                                                 : tr("   ·   This run has not converged");
    footer_->setText(footer);
    map_->setVisible(slide.chart.empty());
    chart_->setVisible(!slide.chart.empty());
    group_->set_run(document_.run());
    slide.chart.empty() ? map_->set_view(slide.map) : chart_->set_chart(slide.chart);
}

}  // namespace bsps::ui
