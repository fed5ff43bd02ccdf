#pragma once

#include <QLabel>
#include <QWidget>

#include "ui/pages/share/slide_view.h"

namespace bsps::ui {

/// The slides, full screen and in large type, with live maps. Arrow keys move through them and Escape leaves.
class Presenter : public QWidget {
public:
    Presenter(Document& document, QWidget* parent);

private:
    void move_by(std::ptrdiff_t slides);
    void refresh();

    Document& document_;
    std::size_t index_ = 0;
    SlideView* slide_;
    QLabel* footer_;
};

}  // namespace bsps::ui
