#include "ui/map/canvas.h"

#include <QPainter>
#include <QPen>
#include <QRectF>
#include <QSize>
#include <QSizePolicy>
#include <Qt>

#include "core/base/assign.h"
#include "core/narrative/story.h"
#include "ui/map/compared_maps.h"
#include "ui/map/furniture.h"
#include "ui/map/labels.h"
#include "ui/map/painter.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double strip_height = 28;
/// A smaller map cannot spare the room for a grid's labels.
constexpr QSize smallest_with_frame(420, 280);

}  // namespace

MapCanvas::MapCanvas(MapGroup* group, bool compact) : group_(group), compact_(compact) {
    setMinimumSize(compact ? QSize(90, 90) : QSize(220, 170));
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setFocusPolicy(compact ? Qt::TabFocus : Qt::StrongFocus);
    setMouseTracking(true);
    setAccessibleName(tr("Map"));
    connect(group, &MapGroup::content_changed, this, &MapCanvas::rebuild);
    connect(group, &MapGroup::extent_changed, this, &MapCanvas::redraw);

    connect(&paint_task_, &Task::failed, this, [this](const QString& message) {
        drawing_ = {};
        set_placeholder(message);
    });
}

void MapCanvas::set_view(const MapView& view) {
    if (!compact_) group_->prepare_for(view);
    if (assign_if_changed(view_, view)) rebuild();
}

void MapCanvas::set_builder(Builder builder) {
    builder_ = std::move(builder);
    rebuild();
}

void MapCanvas::set_selection(Selection selection) {
    selection_ = std::move(selection);
    redraw();
}

void MapCanvas::set_towns(std::vector<Place> towns) {
    towns_ = std::move(towns);
    redraw();
}

void MapCanvas::set_tool(Tool tool) {
    tool_ = tool;
    corners_.clear();
    setCursor(tool == Tool::outline ? Qt::CrossCursor : Qt::ArrowCursor);
    update();
}

void MapCanvas::set_placeholder(const QString& text) {
    placeholder_ = text;
    update();
}

bool MapCanvas::has_frame() const {
    return !compact_ && group_->space() && width() >= smallest_with_frame.width() &&
           height() >= smallest_with_frame.height();
}

Viewport MapCanvas::viewport() const {
    QRectF area = QRectF(rect()).adjusted(0, 0, 0, compact_ ? -strip_height : 0);
    if (has_frame()) area.adjust(MapFrame::left_gutter(*group_->space()) + 2, 5, -1, -MapFrame::bottom_gutter);
    if (!group_->space()) return {area, {}, 1};
    if (const std::optional<Extent>& extent = group_->extent()) return Viewport::fitting(*extent, area);
    return compact_ ? Viewport::fitting(group_->space()->extent, area)
                    : Viewport::beside_legend(group_->space()->extent, area, {legend_width * zoom_, area.height()});
}

MapCanvas::Builder MapCanvas::current_builder() const {
    if (builder_ || !group_->run()) return builder_;
    if (view_.layer == LayerId::areas)
        return [run = group_->run(), areas = group_->areas(), space = group_->space(), view = view_](const Theme&,
                                                                                                     const Job& job) {
            return Scene::of_areas(*run, areas ? *areas : AreaMeans(), *space, view, job);
        };
    if (view_.as_change)
        return [earlier = group_->earlier(), run = group_->run(), space = group_->space(), view = view_](
                   const Theme& colours, const Job& job) {
            return earlier ? change_scene(earlier.get(), *run, *space, view, colours, job)
                           : Scene::of_points(std::vector<float>(run->data->rows(), missing), {}, colours);
        };
    if (view_.realisation > 0)
        return [run = group_->run(), space = group_->space(), view = view_](const Theme& colours, const Job& job) {
            return Scene::of_realisation(*run, *space, view, colours, job);
        };
    const bool of_predictions = layer_of(view_).reach == Layer::Reach::with_rasters;
    if (view_.as_surface && why_no_surface(view_, *group_->run()).isEmpty() && group_->awaiting(of_predictions))
        return {};
    return [run = group_->run(), view = view_, surface = group_->surface(of_predictions), space = group_->space(),
            next = group_->next()](const Theme& colours, const Job& job) {
        Scene scene = Scene::of_view(*run, view, surface.get(), colours, job);
        if (view.next_places && next) scene.mark(*next, *space);
        return scene;
    };
}

void MapCanvas::rebuild() {
    scene_is_old_ = true;
    if (!group_->space() || (drawing_.scene && drawing_.scene->space->extent != group_->space()->extent)) {
        paint_task_.cancel();
        drawing_ = {};
        to_data_.reset();
    }
    redraw();
}

void MapCanvas::redraw() {
    update();
    picture_is_old_ = true;
    // One picture is painted at a time; when it arrives, the next starts from wherever the map is by then.
    if (!isVisible() || !group_->space() || paint_task_.busy()) return;
    const Builder builder = scene_is_old_ ? current_builder() : Builder();
    if (!builder && !drawing_.scene) return;
    scene_is_old_ = scene_is_old_ && !builder;
    picture_is_old_ = false;
    paint_task_.start(
        [builder, last = drawing_.scene, space = group_->space(), basemap = compact_ ? nullptr : group_->basemap(),
         port = viewport(), density = devicePixelRatioF(), selection = selection_, colours = theme(), zoom = zoom_,
         is_labelled = !compact_, is_framed = has_frame(), towns = towns_](const Job& job) {
            Drawing drawing{last, QImage((port.area.size() * density).toSize(), QImage::Format_ARGB32_Premultiplied),
                            port.visible()};
            if (builder) {
                const auto scene = std::make_shared<Scene>(builder(colours, job));
                scene->space = space;
                scene->basemap = basemap;
                drawing.scene = scene;
            }
            drawing.image.setDevicePixelRatio(density);
            drawing.image.fill(colours.card);
            QPainter painter(&drawing.image);
            painter.translate(-port.area.topLeft());
            paint_scene(painter, *drawing.scene, port, *selection, colours, zoom, job);
            if (is_labelled)
                paint_labels(
                    painter,
                    place_labels(*drawing.scene, port, furniture_boxes(*drawing.scene, port, zoom), zoom, towns),
                    colours, zoom);
            painter.end();
            if (is_framed) drawing.frame = MapFrame::of(*space, port);
            return drawing;
        },
        [this](Drawing drawing) {
            drawing_ = std::move(drawing);
            picture_is_old_ ? redraw() : update();
        });
}

void MapCanvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    if (!drawing_.scene) {
        painter.setPen(theme().muted);
        painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         group_->space() && !compact_ ? tr("Drawing…") : placeholder_);
        return;
    }
    const Viewport port = viewport();
    painter.setClipRect(port.area);
    painter.drawImage(port.to_screen(drawing_.extent), drawing_.image);
    painter.setClipping(false);
    painter.setRenderHint(QPainter::Antialiasing);
    if (compact_) {
        paint_ramp(painter, drawing_.scene->legend, {7, height() - strip_height + 3, width() - 14.0, strip_height},
                   theme());
    } else {
        if (drawing_.frame.area == port.area) drawing_.frame.paint(painter, theme());
        paint_furniture(painter, *drawing_.scene, port, theme(), zoom_);
    }
    painter.setPen(QPen(theme().accent_text, 1.5, Qt::DashLine));
    painter.setBrush(Qt::NoBrush);
    if (drag_ == Tool::box) painter.drawRect(QRectF(trail_.front(), trail_.back()));
    if (drag_ == Tool::lasso) painter.drawPolygon(trail_);
    QPolygonF corners;
    for (const QPointF& corner : corners_) corners.append(port.to_screen(corner.x(), corner.y()));
    if (!corners.empty()) {
        painter.drawPolygon(corners);
        painter.drawEllipse(corners.back(), 3, 3);
    }
    if (hasFocus() && window()->testAttribute(Qt::WA_KeyboardFocusChange))
        painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 4, 4);
}

void MapCanvas::resizeEvent(QResizeEvent* /*event*/) {
    redraw();
}

void MapCanvas::showEvent(QShowEvent* /*event*/) {
    if (!compact_) group_->set_active(true);
    redraw();
}

void MapCanvas::hideEvent(QHideEvent* /*event*/) {
    if (!compact_) group_->set_active(false);
}

void MapCanvas::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) rebuild();
}

}  // namespace bsps::ui
