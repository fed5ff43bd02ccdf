#include "ui/shell/presenter.h"

#include <QHBoxLayout>
#include <QMargins>
#include <QPushButton>
#include <QScreen>
#include <QShortcut>
#include <QString>
#include <QWidget>
#include <Qt>

#include "ui/report/cover.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

Presenter::Presenter(Document& document, QWidget* parent)
    : QWidget(parent, Qt::Window), document_(document), footer_(muted()) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowModality(Qt::WindowModal);
    setWindowTitle(tr("Presentation"));
    setGeometry(parent->screen()->geometry());
    const double zoom = std::max(1.3, height() / 560.0);
    slide_ = new SlideView(document, zoom);

    const auto step = [this](int by) { return [this, by] { move_by(by); }; };
    QHBoxLayout* bottom = row_of({footer_});
    bottom->setStretch(0, 1);
    bottom->setSpacing(18);
    for (QPushButton* link : {button(tr("Back"), step(-1), Look::link), button(tr("Next"), step(1), Look::link),
                              button(
                                  tr("Leave"), [this] { close(); }, Look::link)}) {
        link->setFocusPolicy(Qt::NoFocus);  // each has its keys
        bottom->addWidget(link);
    }
    auto* card = new Card;
    card->column()->setContentsMargins(QMargins(40, 24, 40, 10) * zoom);
    card->column()->addWidget(slide_, 1);
    card->column()->addLayout(bottom);
    setLayout(row_of({card}));

    for (const Qt::Key key : {Qt::Key_Right, Qt::Key_Down, Qt::Key_PageDown, Qt::Key_Space})
        new QShortcut(key, this, step(1));
    for (const Qt::Key key : {Qt::Key_Left, Qt::Key_Up, Qt::Key_PageUp, Qt::Key_Backspace})
        new QShortcut(key, this, step(-1));
    new QShortcut(Qt::Key_Escape, this, [this] { close(); });
    connect(&document, &Document::run_changed, this, &Presenter::refresh);
    refresh();
}

void Presenter::move_by(std::ptrdiff_t slides) {
    if (index_ + slides > document_.slides().size()) return;  // a step back from the first wraps round, too
    index_ += slides;
    refresh();
}

void Presenter::refresh() {
    const std::vector<Slide> slides = document_.slides();
    if (!document_.run() || index_ > slides.size()) {
        close();
        return;
    }
    // The title slide has the index 0, and no number.
    index_ == 0 ? slide_->show_cover() : slide_->show_slide(slides[index_ - 1]);
    const Cover cover = Cover::of(document_.project(), *document_.run());
    QStringList footer{document_.stale() ? tr("From an earlier run than the current settings") : QString(),
                       cover.caveat};
    if (index_ > 0) footer = QStringList{tr("%1 of %2").arg(index_).arg(slides.size()), cover.title} + footer;
    footer.removeAll(QString());
    footer_->setText(footer.join("   ·   "));
}

}  // namespace bsps::ui
