#pragma once

#include <QLabel>
#include <QString>
#include <QWidget>

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/map/canvas.h"

namespace bsps::ui {

/// One slide of the document's shown run: its title and caption over its live map or chart. It shows no selection.
class SlideView : public QWidget {
public:
    /// `zoom` enlarges everything; at 1 it is the size of the rest of the window.
    SlideView(Document& document, double zoom);
    void show_slide(const Slide& slide);
    const Slide& slide() const { return slide_; }

private:
    Document& document_;
    Slide slide_;
    MapGroup* group_;
    MapCanvas* map_;
    ChartView* chart_;
    QLabel* title_;
    QLabel* caption_;
};

/// A slide's title and caption as they will be shown. A chart's caption is empty unless the user wrote one.
std::pair<QString, QString> slide_text(const Slide& slide, const Document& document);

}  // namespace bsps::ui
