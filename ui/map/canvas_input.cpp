#include <QEvent>
#include <QKeyEvent>
#include <QMouseEvent>
#include <QPointF>
#include <QPolygonF>
#include <QRectF>
#include <QString>
#include <QToolTip>
#include <QWheelEvent>
#include <QWidget>
#include <Qt>
#include <QtMath>

#include "core/base/text.h"
#include "ui/map/canvas.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double click_radius = 12;

std::vector<std::size_t> rows_inside(const MapSpace& space, const QPolygonF& outline) {
    const QRectF bounds = outline.boundingRect();
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < space.x.size(); ++row) {
        const QPointF point(space.x[row], space.y[row]);
        if (!std::isnan(point.x()) && bounds.contains(point) && outline.containsPoint(point, Qt::OddEvenFill))
            rows.push_back(row);
    }
    return rows;
}

}  // namespace

void MapCanvas::zoom_by(double factor, std::optional<QPointF> about) {
    if (!group_->space()) return;
    Viewport port = viewport();
    const double whole = Viewport::fitting(group_->space()->extent, port.area).scale;
    const QPointF anchor = about.value_or(port.area.center());
    const QPointF fixed = port.to_map(anchor);
    port.scale = std::clamp(port.scale * factor, whole / 20, whole * 5000);
    port.centre += fixed - port.to_map(anchor);
    group_->set_extent(port.visible());
}

void MapCanvas::pan_by(QPointF pixels) {
    if (!group_->space()) return;
    Viewport port = viewport();
    port.centre = port.to_map(port.area.center() - pixels);
    group_->set_extent(port.visible());
}

void MapCanvas::pick(QPointF point, double radius) {
    if (!group_->space()) return;
    const QPointF place = viewport().to_map(point);
    const double reach = radius / viewport().scale;
    std::optional<std::size_t> row = drawing_.scene && drawing_.scene->space == group_->space()
                                         ? drawing_.scene->nearest_row(place, reach)
                                         : std::nullopt;
    // A station that has no reading on the map's date can still be chosen.
    if (!row) row = group_->space()->nearest(place.x(), place.y(), reach);
    Q_EMIT selected(row ? std::vector{*row} : std::vector<std::size_t>());
}

void MapCanvas::describe(QPointF point) {
    if (!drawing_.scene) return;
    const Scene& scene = *drawing_.scene;
    const MapSpace& space = *scene.space;
    const QPointF place = viewport().to_map(point);
    if (!to_data_) to_data_.emplace(space.crs, space.data_crs);
    double x = place.x();
    double y = place.y();
    to_data_->apply({&x, 1}, {&y, 1});
    const int decimals = space.data_crs.geographic ? 5 : std::clamp(qCeil(std::log10(viewport().scale)), 0, 9);
    QString text = QString("%1, %2").arg(x, 0, 'f', decimals).arg(y, 0, 'f', decimals);
    QString value = scene.text_of(scene.cell_at(place));
    if (const std::optional<std::size_t> row = scene.nearest_row(place, click_radius / viewport().scale);
        value.isEmpty() && row && *row < scene.values.size() && !std::isnan(scene.values[*row]))
        value = tr("Row %1: %2").arg(*row + 1).arg(scene.text_of(scene.values[*row]));
    if (!value.isEmpty()) text = value + "   ·   " + text;
    value.isEmpty()
        ? QToolTip::hideText()
        : QToolTip::showText(mapToGlobal(point.toPoint()), "<nobr>" + value.toHtmlEscaped() + "</nobr>", this);
    Q_EMIT hovered(text);
}

void MapCanvas::leaveEvent(QEvent* /*event*/) {
    Q_EMIT hovered({});
}

void MapCanvas::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    drag_ = tool_;
    if (event->modifiers().testFlag(Qt::ShiftModifier)) drag_ = Tool::box;
    if (event->modifiers().testFlag(Qt::ControlModifier)) drag_ = Tool::lasso;
    trail_ = {event->position()};
    if (drag_ == Tool::outline) corners_.append(viewport().to_map(event->position()));
}

void MapCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
    tool_ == Tool::outline ? Q_EMIT outlined(std::exchange(corners_, {})) : mousePressEvent(event);
}

void MapCanvas::mouseMoveEvent(QMouseEvent* event) {
    if (!drag_) {
        describe(event->position());
        return;
    }
    // A hand that shakes a little is still clicking.
    if (trail_.size() == 1 && (event->position() - trail_.front()).manhattanLength() < 4) return;
    if (drag_ == Tool::pan) pan_by(event->position() - trail_.back());
    if (drag_ == Tool::outline) {
        if ((event->position() - trail_.back()).manhattanLength() < click_radius) return;
        corners_.append(viewport().to_map(event->position()));
    }
    trail_.append(event->position());
    update();
}

void MapCanvas::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<Tool> tool = std::exchange(drag_, std::nullopt);
    update();
    if (!tool || !group_->space()) return;
    if (tool == Tool::outline) {
        if (trail_.size() > 2) Q_EMIT outlined(std::exchange(corners_, {}));
        return;
    }
    if (trail_.size() == 1 && compact_) Q_EMIT picked();
    if (trail_.size() == 1 && !compact_)
        pick(event->position(), drawing_.scene && drawing_.scene->colours.empty() ? 3 * click_radius : click_radius);
    if (trail_.size() == 1 || tool == Tool::pan) return;
    QPolygonF outline = tool == Tool::box ? QPolygonF(QRectF(trail_.front(), trail_.back()).normalized()) : trail_;
    for (QPointF& point : outline) point = viewport().to_map(point);
    select_task_.start([space = group_->space(), outline](const Job&) { return rows_inside(*space, outline); },
                       [this](std::vector<std::size_t> rows) { Q_EMIT selected(std::move(rows)); });
}

void MapCanvas::wheelEvent(QWheelEvent* event) {
    zoom_by(std::pow(1.0018, event->angleDelta().y()), event->position());
}

void MapCanvas::keyPressEvent(QKeyEvent* event) {
    constexpr double step = 60;
    if (tool_ == Tool::outline && (event->key() == Qt::Key_Escape || event->key() == Qt::Key_Return)) {
        if (event->key() == Qt::Key_Escape) corners_.clear();
        Q_EMIT outlined(std::exchange(corners_, {}));
        return;
    }
    switch (event->key()) {
        case Qt::Key_Left: pan_by({step, 0}); break;
        case Qt::Key_Right: pan_by({-step, 0}); break;
        case Qt::Key_Up: pan_by({0, step}); break;
        case Qt::Key_Down: pan_by({0, -step}); break;
        case Qt::Key_Plus:
        case Qt::Key_Equal: zoom_by(1.5); break;
        case Qt::Key_Minus: zoom_by(1 / 1.5); break;
        case Qt::Key_Home: group_->set_extent({}); break;
        case Qt::Key_Escape: Q_EMIT selected({}); break;
        case Qt::Key_Return:
        case Qt::Key_Space: compact_ ? Q_EMIT picked() : pick(rect().center(), height() / 2.0); break;
        default: QWidget::keyPressEvent(event);
    }
}

}  // namespace bsps::ui
