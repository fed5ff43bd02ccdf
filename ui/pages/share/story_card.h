#pragma once

#include <QLineEdit>
#include <QListWidget>
#include <QString>

#include "ui/document/document.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

/// The presentation's slides, to reorder, reword, remove or save as figures.
class StoryCard : public Card {
public:
    explicit StoryCard(Document& document);
    void refresh();

private:
    void edit(const QString& name, const std::function<void(std::vector<Slide>&, std::size_t)>& change);
    void move_by(int places);
    void show_slide();

    Document& document_;
    QListWidget* list_ = new QListWidget;
    QLineEdit* title_ = new QLineEdit;
    QLineEdit* caption_ = new QLineEdit;
};

/// A slide's title and caption as they will be shown. A chart's caption is empty unless the user wrote one.
std::pair<QString, QString> slide_text(const Slide& slide, const Document& document);

}  // namespace bsps::ui
