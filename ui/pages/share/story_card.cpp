#include "ui/pages/share/story_card.h"

#include <tuple>

#include <QFormLayout>
#include <QPushButton>
#include <Qt>

#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/wording_dialogs.h"
#include "ui/pages/views.h"

namespace bsps::ui {

StoryCard::StoryCard(Document& document) : document_(document), preview_(new SlideView(document, 1)) {
    list_->setAccessibleName(tr("Slides"));
    list_->setObjectName("choices");
    connect(list_, &QListWidget::currentRowChanged, this, &StoryCard::show_slide);
    connect(preview_, &SlideView::worded, this, [this](const QString& title, const QString& caption) {
        title_->setPlaceholderText(title);
        caption_->setPlaceholderText(caption);
    });
    QFormLayout* fields = fields_;
    for (const auto& [name, field, member] :
         {std::tuple{tr("Title"), title_, &Slide::title}, {tr("Caption"), caption_, &Slide::caption}}) {
        add_row(fields, name, field);
        connect(field, &QLineEdit::editingFinished, this, [this, edited = field, text = member] {
            if (edited->isModified())
                edit(tr("reword a slide"), [&](std::vector<Slide>& slides, std::size_t at) {
                    slides[at].*text = edited->text().toStdString();
                });
            edited->setModified(false);
        });
    }
    QPushButton* remove = button(tr("Remove"), [this] {
        edit(tr("remove a slide"),
             [](std::vector<Slide>& slides, std::size_t at) { slides.erase(slides.begin() + at); });
    });
    figure_ = button(tr("Save as a figure…"), [this] {
        // The list is refreshed a moment after a slide is removed.
        const std::vector<Slide> slides = document_.slides();
        const int row = std::max(0, list_->currentRow());
        if (row >= std::ssize(slides)) return;
        export_figure(this, document_, slides[row]);
    });
    edit_text_ = button(tr("Edit the text…"), [this] { edit_text(); });
    QHBoxLayout* top = row_of({heading(tr("The presentation")),
                               button(tr("Title and names…"), [this] { edit_wording(this, document_); }),
                               button(tr("Add text…"), [this] { add_text(); })});
    top->setStretch(0, 1);
    column()->addLayout(top);
    column()->addWidget(
        muted(tr("Present shows these views full screen. To add one, use Share beside any map or chart.")));
    auto* frame = new Card;
    frame->column()->addWidget(preview_);
    list_->setFixedWidth(210);
    list_->setWordWrap(true);
    list_->setTextElideMode(Qt::ElideNone);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    column()->addLayout(row_of({list_, frame}), 1);
    column()->addLayout(fields);
    column()->addLayout(row_of(
        {button(tr("Move up"), [this] { move_by(-1); }), button(tr("Move down"), [this] { move_by(1); }), remove,
         figure_, edit_text_, nullptr,
         button(
             tr("Default story"),
             [this] { document_.edit(tr("reset the presentation"), [](Project& project) { project.slides.clear(); }); },
             Look::link)}));
}

void StoryCard::edit(const QString& name, const std::function<void(std::vector<Slide>&, std::size_t)>& change) {
    std::vector<Slide> slides = document_.slides();
    if (list_->currentRow() < 0 || list_->currentRow() >= std::ssize(slides)) return;
    change(slides, list_->currentRow());
    document_.edit(name, [&](Project& project) { project.slides = slides; });
}

void StoryCard::add_text() {
    const std::optional<Slide> text = ask_text_slide(this, {});
    if (!text) return;
    const int row = list_->currentRow();
    edit(tr("add a slide"),
         [&](std::vector<Slide>& slides, std::size_t at) { slides.insert(slides.begin() + at + 1, *text); });
    refresh();
    list_->setCurrentRow(row + 1);
}

void StoryCard::edit_text() {
    if (!document_.run() || !preview_->slide().is_text()) return;
    if (const std::optional<Slide> text = ask_text_slide(this, text_headline(preview_->slide(), *document_.run())))
        edit(tr("reword a slide"), [&](std::vector<Slide>& slides, std::size_t at) { slides[at] = *text; });
}

void StoryCard::move_by(int places) {
    const int target = list_->currentRow() + places;
    if (target < 0 || target >= std::ssize(document_.slides())) return;
    edit(tr("move a slide"),
         [&](std::vector<Slide>& slides, std::size_t at) { std::swap(slides[at], slides[target]); });
    list_->setCurrentRow(target);
}

void StoryCard::show_slide() {
    const std::vector<Slide> slides = document_.slides();
    if (!document_.run() || list_->currentRow() < 0 || list_->currentRow() >= std::ssize(slides)) return;
    const Slide& slide = slides[list_->currentRow()];
    for (QLineEdit* field : {title_, caption_}) {
        field->setPlaceholderText(tr("Worded from the numbers"));
        fields_->setRowVisible(field, !slide.is_text());
    }
    figure_->setVisible(!slide.is_text());
    edit_text_->setVisible(slide.is_text());
    preview_->show_slide(slide);
    show_text(title_, qs(slide.title));
    show_text(caption_, qs(slide.caption));
}

void StoryCard::refresh() {
    if (!document_.run()) return;
    const int current = list_->currentRow();
    list_->clear();
    for (const Slide& slide : document_.slides())
        list_->addItem(QString("%1   %2").arg(list_->count() + 1).arg(name_of_slide(slide, document_)));
    // The list measures its rows without their padding, and would cut a title that all but fits on a line.
    for (int row = 0; row < list_->count(); ++row) {
        const QRect text =
            list_->fontMetrics().boundingRect(0, 0, list_->width() - 40, 0, Qt::TextWordWrap, list_->item(row)->text());
        list_->item(row)->setSizeHint({0, text.height() + 8});
    }
    list_->setCurrentRow(std::max(0, std::min(current, list_->count() - 1)));
}

}  // namespace bsps::ui
