#pragma once

#include <QEvent>
#include <QHideEvent>
#include <QImage>
#include <QKeyEvent>
#include <QMouseEvent>
#include <QObject>
#include <QPaintEvent>
#include <QPointF>
#include <QPolygonF>
#include <QResizeEvent>
#include <QShowEvent>
#include <QString>
#include <QWheelEvent>
#include <QWidget>

#include <functional>
#include <memory>

#include "ui/base/selection.h"
#include "ui/map/frame.h"
#include "ui/map/map_group.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

/// A live map. It answers a pan or zoom at once by moving its last picture, while a worker paints the sharp one.
///
/// Dragging pans; with Shift it selects a box, and with Ctrl a lasso. A click selects one row. The arrow keys pan,
/// + and - zoom, Home shows all, and Enter selects the row nearest the centre. With the outline tool, each click is a
/// corner, and a double click, Enter or the end of a drag closes the shape.
class MapCanvas : public QWidget {
    Q_OBJECT

public:
    enum class Tool : std::uint8_t { pan, box, lasso, outline };
    using Builder = std::function<Scene(const Theme&, const Job&)>;

    /// A compact map has only a ramp beneath it, and a click on it emits `picked`.
    explicit MapCanvas(MapGroup* group, bool compact = false);

    /// Shows a view of the group's run.
    void set_view(const MapView& view);
    /// Shows any scene over the group's space. The builder runs on a worker.
    void set_builder(Builder builder);
    void set_selection(Selection selection);
    void set_tool(Tool tool);
    /// To be named before any others.
    void set_towns(std::vector<Place> towns);
    /// Enlarges the legend and scale bar.
    void set_zoom(double zoom) { zoom_ = zoom; }
    /// Shown while there is nothing to draw.
    void set_placeholder(const QString& text);
    void zoom_by(double factor, std::optional<QPointF> about = {});

    const MapView& view() const { return view_; }
    Viewport viewport() const;

Q_SIGNALS:
    void picked();
    /// The user chose these rows.
    void selected(std::vector<std::size_t> rows);
    /// The user drew this shape, in the map's coordinates. It is empty if they gave up.
    void outlined(const QPolygonF& outline);
    /// The coordinates under the cursor, and the value of the surface or the row there.
    void hovered(const QString& text);

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;
    void changeEvent(QEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Drawing {
        std::shared_ptr<const Scene> scene;
        QImage image;
        Extent extent;
        MapFrame frame;
    };

    bool has_frame() const;
    void rebuild();
    void redraw();
    Builder current_builder() const;
    void pan_by(QPointF pixels);
    void pick(QPointF point, double radius);
    void describe(QPointF point);

    MapGroup* group_;
    Selection selection_ = std::make_shared<std::vector<std::size_t>>();
    bool compact_;
    MapView view_;
    std::vector<Place> towns_;
    Builder builder_;
    Tool tool_ = Tool::pan;
    double zoom_ = 1;
    QString placeholder_;

    Drawing drawing_;
    bool scene_is_old_ = true;
    bool picture_is_old_ = true;
    std::optional<Tool> drag_;
    QPolygonF trail_;    ///< The points of the drag so far.
    QPolygonF corners_;  ///< Of the outline so far, in the map's coordinates.
    std::optional<Transform> to_data_;
    Task paint_task_;
    Task select_task_;
};

}  // namespace bsps::ui
