#pragma once

#include <QLineEdit>
#include <QListWidget>
#include <QString>

#include "ui/document/document.h"
#include "ui/pages/share/slide_view.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// The presentation's slides, to reorder, reword, remove or save as figures.
class StoryCard : public Card {
public:
    explicit StoryCard(Document& document);
    void refresh();

private:
    void edit(const QString& name, const std::function<void(std::vector<Slide>&, std::size_t)>& change);
    void add_text();
    void edit_text();
    void move_by(int places);
    void show_slide();

    Document& document_;
    QListWidget* list_ = new QListWidget;
    SlideView* preview_;
    QFormLayout* fields_ = form();
    QPushButton* figure_ = nullptr;
    QPushButton* edit_text_ = nullptr;
    QLineEdit* title_ = new QLineEdit;
    QLineEdit* caption_ = new QLineEdit;
};

}  // namespace bsps::ui
