#include "ui/report/panel_layout.h"

#include "ui/map/frame.h"
#include "ui/map/furniture.h"
#include "ui/map/labels.h"
#include "ui/map/painter.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double panel_gap = 12;
constexpr double legend_gap = 6;
constexpr double frame_stroke = 1;
constexpr double narrowest_with_legend_beside = 430;
constexpr double narrow_legend_width = 136;
constexpr double locator_side = 96;
constexpr double least_map_width = 150;
constexpr double least_chart_width = 240;
constexpr double least_panel_height = 100;
constexpr double tallest_map = 540;
/// A frame that has room to spare may show this many times the map's width, or its height.
constexpr double most_spare_ground = 1.7;

QFont heading_font() {
    return sized_font(12, true);
}

/// (a) to (z), and then (aa).
QString lettered(std::size_t k, const QString& heading) {
    const qsizetype repeats = 1 + k / 26;
    return "(" + QString(repeats, QChar(static_cast<char16_t>('a' + k % 26))) + ")  " + heading;
}

/// The sizes that follow from a width.
class Measures {
public:
    Measures(const PanelLayout& layout, double width, bool may_be_beside = true) : layout_(layout), width_(width) {
        const auto has_long_names = [](const Legend& legend) {
            return std::ranges::any_of(legend.categories,
                                       [](const Legend::Category& own) { return own.label.size() > 8; });
        };
        legend_width_ = std::ranges::any_of(layout.legends, has_long_names) ? legend_width : narrow_legend_width;
        is_beside_ = may_be_beside && width >= narrowest_with_legend_beside && !layout.legends.empty();
        for (const Panel& panel : layout.panels) {
            if (panel.scene) gutter_ = MapFrame::left_gutter(*panel.scene->space);
            if (!panel.scene) least_width_ = least_chart_width;
        }
    }

    std::size_t rows(std::size_t columns) const { return (layout_.panels.size() + columns - 1) / columns; }

    double cell_width(std::size_t columns) const {
        const double room = width_ - gutter_ - (is_beside_ ? legend_width_ + legend_gap : frame_stroke);
        return (room - panel_gap * (columns - 1)) / columns;
    }

    /// The fewest columns that give the fewest rows.
    std::size_t usual_columns() const {
        std::size_t columns = std::min<std::size_t>(layout_.panels.size(), 4);
        while (columns > 1 && (cell_width(columns) < least_width_ || rows(columns - 1) == rows(columns))) --columns;
        return columns;
    }

    double heading_height(std::size_t columns) const {
        double height = 0;
        for (std::size_t k = 0; k < layout_.panels.size() && layout_.panels.size() > 1; ++k)
            height = std::max(height, 3 + write_block(nullptr, {0, 0, cell_width(columns), 0},
                                                      lettered(k, layout_.panels[k].heading), heading_font()));
        return height;
    }

    double credit_height() const {
        return write_block(nullptr, {0, 0, width_ - gutter_, 0}, layout_.credit, sized_font(9));
    }

    /// From the top to the credit, but for the frames and any legends beneath.
    double margins(std::size_t columns) const {
        return rows(columns) * (heading_height(columns) + MapFrame::bottom_gutter) + (rows(columns) - 1) * 4;
    }

    /// In lines from the left, or down one column. Each may be this tall.
    std::vector<QRectF> legend_boxes(double room) const {
        std::vector<QRectF> boxes;
        QPointF corner;
        for (const Legend& legend : layout_.legends) {
            boxes.emplace_back(corner, QSizeF(legend_width_, legend_height(legend, {legend_width_, room}) + 0.5));
            corner.rx() += legend_width_;
            if (is_beside_ || corner.x() + legend_width_ > width_ - gutter_) corner = {0, bottom_of(boxes) + 8};
        }
        return boxes;
    }

    static double bottom_of(const std::vector<QRectF>& boxes) {
        return boxes.empty() ? 0 : std::ranges::max(boxes, {}, &QRectF::bottom).bottom();
    }

    /// The largest frames of which so many columns fit the height.
    QSizeF frame_size(std::size_t columns, std::optional<double> height) const {
        const double aspect = layout_.extent.height() / layout_.extent.width();
        const double width = cell_width(columns);
        const bool has_charts = least_width_ == least_chart_width;
        const double usual = std::min(width * (has_charts ? 1 : std::clamp(aspect, 0.45, 1.45)), tallest_map);
        const double tall = std::max(height ? (*height - margins(columns)) / rows(columns) : usual, 20.0);
        if (has_charts) return {width, tall};
        const double wide = std::min(width, std::max(most_spare_ground * tall / aspect, least_map_width));
        return {layout_.panels.size() > 1 ? width : wide,
                std::min(tall, std::max(most_spare_ground * width * aspect, usual))};
    }

    /// Those that show the map largest.
    std::size_t best_columns(double height) const {
        const auto scale = [&](std::size_t columns) {
            return Viewport::fitting(layout_.extent, {{}, frame_size(columns, height)}).scale;
        };
        std::size_t best = 1;
        for (std::size_t columns = 2; columns <= layout_.panels.size() && cell_width(columns) > 0.7 * least_width_;
             ++columns) {
            if (scale(columns) > scale(best)) best = columns;
        }
        return best;
    }

    double gutter() const { return gutter_; }
    bool is_beside() const { return is_beside_; }

private:
    const PanelLayout& layout_;
    double width_;
    double legend_width_ = 0;
    double least_width_ = least_map_width;
    double gutter_ = 0;
    bool is_beside_ = false;
};

/// The corner that hides least of the data, and whether it hides any.
std::pair<QRectF, bool> scale_bar_box(const Scene& scene, const Viewport& viewport) {
    const QRectF room = viewport.area.adjusted(9, 4, -9, -5);
    const QSizeF size(std::min(0.3 * room.width() + 15, 100.0), scale_bar_height);
    const double right = room.right() - size.width();
    const double bottom = room.bottom() - size.height();
    const auto hidden = [&](const QRectF& box) {
        int count = 0;
        for (int k = 0; k < 60; ++k) {
            const auto [line, step] = std::div(k, 20);
            const QPointF at =
                viewport.to_map(box.topLeft() + QPointF(step * box.width() / 19, line * box.height() / 2));
            const bool has_point = !scene.colours.empty() && scene.space->nearest(at.x(), at.y(), 7 / viewport.scale);
            if (has_point || !std::isnan(scene.cell_at(at))) ++count;
        }
        return count;
    };
    const QRectF best = std::ranges::min({QRectF({right, bottom}, size), QRectF({room.left(), bottom}, size),
                                          QRectF({right, room.top()}, size), QRectF(room.topLeft(), size)},
                                         {}, hidden);
    return {best, hidden(best) > 0};
}

void paint_map(QPainter& painter, const Scene& scene, const Viewport& viewport, bool has_left_labels, bool is_first,
               const std::vector<Place>& towns) {
    const Theme theme = Theme::of(false);
    const double zoom = std::clamp(viewport.area.width() / 300, 0.8, 1.0);
    paint_scene(painter, scene, viewport, {}, theme, zoom);
    MapFrame frame = MapFrame::of(*scene.space, viewport);
    if (!has_left_labels) frame.left.clear();
    frame.paint(painter, theme);
    // The panels show the same ground, so one has the names and the scale.
    const Scene unnamed{.space = scene.space,
                        .shapes = {.isolines = scene.shapes.isolines},
                        .samples = scene.samples,
                        .names = scene.names};
    std::vector<QRectF> taken;
    if (is_first) {
        const auto [box, is_on_data] = scale_bar_box(scene, viewport);
        taken.push_back(box);
        paint_scale_bar(painter, *scene.space, viewport.scale, box, box.center().x() > viewport.area.center().x(),
                        theme, is_on_data);
    }
    paint_labels(
        painter,
        place_labels(is_first ? scene : unnamed, viewport, taken, zoom, is_first ? towns : std::vector<Place>()), theme,
        zoom);
}

PanelLayout::Places arranged(const PanelLayout& layout, const Measures& measures, double width,
                             std::optional<double> height) {
    PanelLayout::Places places;
    places.legends = measures.legend_boxes(infinity);
    std::optional<double> room = height;
    if (room) {
        *room -= measures.credit_height();
        const double for_maps = measures.is_beside() ? 0 : least_map_width;
        if (Measures::bottom_of(places.legends) > *room - for_maps)
            places.legends = measures.legend_boxes((*room - for_maps) / layout.legends.size() - 8);
        if (!measures.is_beside()) *room -= Measures::bottom_of(places.legends);
    }
    places.columns = room ? measures.best_columns(*room) : measures.usual_columns();
    const QSizeF frame = measures.frame_size(places.columns, room);
    const double heading = measures.heading_height(places.columns);
    for (std::size_t k = 0; k < layout.panels.size(); ++k) {
        const std::size_t row = k / places.columns;
        const QPointF corner(measures.gutter() + k % places.columns * (frame.width() + panel_gap),
                             row * (heading + frame.height() + MapFrame::bottom_gutter + 4));
        places.headings.emplace_back(corner, QSizeF(frame.width(), heading));
        places.frames.emplace_back(corner + QPointF(0, heading), frame);
    }

    const double right = places.frames[places.columns - 1].right();
    const double bottom = places.frames.back().bottom();
    // Beside the maps, legends start level with the frames, or higher if they need the room.
    const double top_beside = std::min(heading - 4, room.value_or(infinity) - Measures::bottom_of(places.legends));
    const QPointF start = measures.is_beside() ? QPointF(right + legend_gap, top_beside)
                                               : QPointF(measures.gutter() - 8, bottom + MapFrame::bottom_gutter);
    for (QRectF& box : places.legends) box.translate(start.x(), std::max(start.y(), 0.0));
    if (layout.locator && !places.legends.empty()) {
        const QRectF& last = places.legends.back();
        const QRectF box(measures.is_beside() ? QPointF(last.left() + 8, bottom - locator_side)
                                              : QPointF(right - locator_side, last.top() + 4),
                         QSizeF(locator_side, locator_side));
        const bool fits = measures.is_beside() ? box.top() > last.bottom()
                                               : box.left() > last.right() && box.bottom() < last.bottom();
        if (fits) places.locator = box;
    }
    // Beside the maps, a legend may run on below them.
    const double credit_top = std::max(bottom + MapFrame::bottom_gutter, Measures::bottom_of(places.legends));
    places.credit = {measures.gutter(), credit_top, width - measures.gutter(), measures.credit_height()};
    return places;
}

}  // namespace

PanelLayout::Places PanelLayout::arrange(double width, std::optional<double> height) const {
    // Beneath the maps, legends must gain this much for their scale to be worth the worse place.
    constexpr double least_gain = 1.15;
    Places usual = arranged(*this, Measures(*this, width), width, height);
    if (!height) return usual;
    Places beneath = arranged(*this, Measures(*this, width, false), width, height);
    const auto scale = [this](const Places& places) { return Viewport::fitting(extent, places.frames.front()).scale; };
    return scale(beneath) > least_gain * scale(usual) && beneath.credit.bottom() <= *height + 0.5 ? beneath : usual;
}

double PanelLayout::least_height(double width) const {
    const Measures measures(*this, width);
    const std::size_t columns = measures.usual_columns();
    const double maps = measures.margins(columns) + measures.rows(columns) * least_panel_height;
    const double of_legends = Measures::bottom_of(measures.legend_boxes(0)) + measures.heading_height(columns);
    return measures.credit_height() + (measures.is_beside() ? std::max(maps, of_legends) : maps + of_legends);
}

void PanelLayout::paint(QCPPainter& painter, const QRectF& area) const {
    const Places usual = arrange(area.width(), {});
    const Places places =
        std::abs(usual.credit.bottom() - area.height()) < 1 ? usual : arrange(area.width(), area.height());
    const Theme theme = Theme::of(false);
    painter.save();
    painter.translate(area.topLeft());
    const auto first_map = std::ranges::find_if(panels, [](const Panel& panel) { return panel.scene != nullptr; });
    for (std::size_t k = 0; k < panels.size(); ++k) {
        const Panel& panel = panels[k];
        QPainter& plain = painter;
        plain.setRenderHint(QPainter::Antialiasing);
        plain.setPen(theme.text);
        if (panels.size() > 1) write_block(&plain, places.headings[k], lettered(k, panel.heading), heading_font());
        painter.save();
        if (panel.scene) {
            paint_map(plain, *panel.scene, Viewport::fitting(extent, places.frames[k]), k % places.columns == 0,
                      &panel == &*first_map, towns);
        } else {
            // A chart's type is sized for a whole figure.
            constexpr double chart_zoom = 0.68;
            const QRectF room = places.frames[k].adjusted(0, 0, 0, MapFrame::bottom_gutter);
            painter.translate(room.topLeft());
            painter.scale(chart_zoom, chart_zoom);
            panel.chart.body(painter, {{}, room.size() / chart_zoom});
        }
        painter.restore();
    }
    for (std::size_t k = 0; k < legends.size(); ++k) paint_legend(painter, legends[k], places.legends[k], theme);
    if (!places.locator.isEmpty()) locator->paint(painter, places.locator, theme);
    painter.setPen(theme.muted);
    write_block(&painter, places.credit, credit, sized_font(9));
    painter.restore();
}

Figure panel_figure(const QString& title, const QString& caption, PanelLayout layout) {
    const auto shared = std::make_shared<const PanelLayout>(std::move(layout));
    return {title, caption, [shared](QCPPainter& painter, const QRectF& area) { shared->paint(painter, area); },
            [shared](double width) { return shared->arrange(width, {}).credit.bottom(); },
            [shared](double width) { return shared->least_height(width); }};
}

}  // namespace bsps::ui
