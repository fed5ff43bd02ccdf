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
    Q_OBJECT

public:
    /// `zoom` enlarges everything; at 1 it is the size of the rest of the window.
    SlideView(Document& document, double zoom);
    void show_slide(const Slide& slide);
    /// The title slide.
    void show_cover();
    /// Even one of a single colour, so that it does not come and go under a slider.
    void always_show_map() { always_shows_map_ = true; }
    const Slide& slide() const { return slide_; }

Q_SIGNALS:
    /// The slide's title and caption as the numbers word them, whatever the user has written in their place.
    void worded(const QString& title, const QString& caption);

private:
    void word_map();
    void show_headline(const Headline& headline);

    Document& document_;
    Slide slide_;
    MapGroup* group_;
    MapCanvas* map_;
    ChartView* chart_;
    QLabel* logo_ = new QLabel;
    QWidget* above_cover_ = new QWidget;
    QLabel* title_;
    QLabel* caption_;
    std::tuple<MapView, std::shared_ptr<const Run>, std::shared_ptr<const AreaMeans>, std::shared_ptr<const NextPlaces>,
               std::shared_ptr<const Run>>
        worded_for_;
    std::optional<Headline> headline_;
    bool always_shows_map_ = false;
    Task wording_task_;
};

/// What a slide shows, for a list of them, or else its own title.
QString name_of_slide(const Slide& slide, const Document& document);

}  // namespace bsps::ui
