#include "ui/map/points_painter.h"

#include <QtMath>

namespace bsps::ui {
namespace {

/// Beyond this many points in view, circles are too slow and too small to matter.
constexpr std::size_t most_circles = 8'000;
constexpr std::size_t most_with_own_rims = 1'500;

bool is_faint(Colour colour) {
    return colour >> 24U == 0;
}

/// Stamps discs straight into a picture at the device's resolution.
template <class ColourOf>
void stamp_points(QPainter& painter, const Scene& scene, const Viewport& viewport, const std::vector<std::size_t>& rows,
                  double radius, const ColourOf& colour, const Job& job) {
    QImage image = viewport.blank_layer(painter);
    if (image.isNull()) return;
    const double density = image.width() / viewport.area.width();
    const int reach = static_cast<int>(radius * density);
    std::vector<QPoint> disc;
    for (int dy = -reach; dy <= reach; ++dy) {
        for (int dx = -reach; dx <= reach; ++dx) {
            if (dx * dx + dy * dy <= square(radius * density) + 0.5) disc.emplace_back(dx, dy);
        }
    }
    auto* pixels = reinterpret_cast<QRgb*>(image.bits());
    const QRect bounds = image.rect();
    for (std::size_t k = 0; k < rows.size(); ++k) {
        if (k % 65536 == 0) job.check();
        const QPointF place =
            (viewport.to_screen(scene.space->x[rows[k]], scene.space->y[rows[k]]) - viewport.area.topLeft()) * density;
        const QPoint centre(qFloor(place.x()), qFloor(place.y()));
        for (const QPoint& offset : disc) {
            if (const QPoint pixel = centre + offset; bounds.contains(pixel))
                pixels[pixel.y() * bounds.width() + pixel.x()] = colour(rows[k]) | 0xFF000000U;
        }
    }
    painter.drawImage(viewport.area, image);
}

std::vector<std::size_t> in_view(const Scene& scene, const Viewport& viewport, std::vector<std::size_t> rows) {
    const Extent extent = viewport.visible();
    std::erase_if(rows, [&](std::size_t row) {
        return row >= scene.space->x.size() || !extent.contains(scene.space->x[row], scene.space->y[row]);
    });
    return rows;
}

/// Smaller as more points share the picture.
double point_radius(const Viewport& viewport, std::size_t count) {
    return std::clamp(0.26 * std::sqrt(viewport.area.width() * viewport.area.height() / (count + 1)),
                      count < 60'000 ? 1.4 : 0.7, std::max(2.5, viewport.area.height() / 90));
}

void paint_circles(QPainter& painter, const Scene& scene, const Viewport& viewport,
                   const std::vector<std::size_t>& rows, double radius, const QPen& rim) {
    const auto place_of = [&](std::size_t row) { return viewport.to_screen(scene.space->x[row], scene.space->y[row]); };
    // In a crowd the rims would hide the colours, so there they all go underneath.
    const bool is_crowd = rows.size() > most_with_own_rims && rim.style() != Qt::NoPen;
    painter.setPen(Qt::NoPen);
    painter.setBrush(rim.color());
    for (const std::size_t row : is_crowd ? std::span(rows) : std::span<const std::size_t>())
        painter.drawEllipse(place_of(row), radius + 0.4, radius + 0.4);
    for (const std::size_t row : rows) {
        const Colour colour = scene.colours[row];
        const Colour full = is_faint(colour) ? colour : scene.legend.colour(scene.values[row]);
        painter.setPen(full != colour ? QPen(colour_of(full), 0.8) : is_crowd ? QPen(Qt::NoPen) : rim);
        painter.setBrush(colour_of(colour));
        painter.drawEllipse(place_of(row), radius, radius);
    }
}

}  // namespace

void paint_points(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme, const Job& job) {
    std::vector<std::size_t> visible =
        in_view(scene, viewport, scene.shown && !scene.colours.empty() ? *scene.shown : indices(scene.colours.size()));
    // A category that most rows have goes underneath, where it cannot hide the rare ones.
    const auto& categories = scene.legend.categories;
    if (const auto most = std::ranges::max_element(categories, {}, &Legend::Category::share);
        most != categories.end() && most->share > 0.7)
        std::ranges::stable_partition(visible,
                                      [&](std::size_t row) { return scene.values[row] == most - categories.begin(); });
    // A rim keeps the palest or darkest colour of a ramp from vanishing into the page.
    QColor rim = theme.text;
    rim.setAlpha(70);
    const Colour stamped_rim = mix(theme.card.rgb(), theme.text.rgb(), rim.alphaF());
    const bool rimmed = categories.empty();
    for (const bool faint : {true, false}) {
        std::vector<std::size_t> rows = visible;
        std::erase_if(rows, [&](std::size_t row) { return is_faint(scene.colours[row]) != faint; });
        const double radius =
            faint ? 0.6 * point_radius(viewport, visible.size()) : point_radius(viewport, rows.size());
        if (rows.size() > most_circles) {
            if (rimmed && !faint)
                stamp_points(
                    painter, scene, viewport, rows, radius + 0.7, [&](std::size_t) { return stamped_rim; }, job);
            stamp_points(
                painter, scene, viewport, rows, radius, [&](std::size_t row) { return scene.colours[row]; }, job);
            continue;
        }
        const bool has_rims = !faint && (radius >= 2 || rimmed);
        paint_circles(painter, scene, viewport, rows, radius, has_rims ? QPen(rim, 0.6) : QPen(Qt::NoPen));
    }
}

double sample_radius(const Scene& scene, const Viewport& viewport) {
    const QSizeF map = viewport.to_screen(scene.space->extent).size();
    const double spacing = std::sqrt(map.width() * map.height() / (scene.samples.size() + 1));
    return std::clamp(0.075 * spacing, 1.5, std::max(3.0, viewport.area.height() / 160));
}

void paint_sample(QPainter& painter, QPointF at, double radius, const QColor& colour) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(255, 255, 255, 190));
    painter.drawEllipse(at, 1.15 * radius + 0.5, 1.15 * radius + 0.5);
    painter.setPen(QPen(Theme::of(false).text, 0.24 * radius));
    painter.setBrush(colour);
    painter.drawEllipse(at, radius, radius);
}

void paint_samples(QPainter& painter, const Scene& scene, const Viewport& viewport, const Job& job) {
    if (scene.samples.empty()) return;
    std::vector<std::size_t> rows;
    std::vector<Colour> colours(scene.space->x.size());
    for (const MapSample& sample : scene.samples) {
        rows.push_back(sample.row);
        colours[sample.row] = scene.legend.colour(sample.shade);
    }
    std::ranges::reverse(rows);  // the highest go on top
    rows = in_view(scene, viewport, rows);
    const double radius = sample_radius(scene, viewport);
    if (rows.size() > most_circles) {
        stamp_points(
            painter, scene, viewport, rows, radius + 0.5, [](std::size_t) { return Theme::of(false).text.rgb(); }, job);
        stamp_points(
            painter, scene, viewport, rows, radius - 0.3, [&](std::size_t row) { return colours[row]; }, job);
        return;
    }
    for (const std::size_t row : rows)
        paint_sample(painter, viewport.to_screen(scene.space->x[row], scene.space->y[row]), radius,
                     colour_of(colours[row]));
}

void paint_proposal(QPainter& painter, QPointF at, const QString& text, double zoom) {
    const double radius = proposal_radius * zoom;
    const QColor ink = Theme::of(false).text;
    painter.setPen(QPen(ink, 1.2 * zoom));
    painter.setBrush(Qt::white);
    painter.drawEllipse(at, radius, radius);
    painter.setFont(sized_font((text.size() > 2 ? 7.5 : 10) * zoom, true));
    painter.drawText(QRectF(at - QPointF(radius, radius), at + QPointF(radius, radius)), Qt::AlignCenter, text);
}

void paint_selection(QPainter& painter, const Scene& scene, const Viewport& viewport,
                     std::span<const std::size_t> selection, const Theme& theme, const Job& job) {
    std::vector<std::size_t> rows = in_view(scene, viewport, {selection.begin(), selection.end()});
    // A station is marked once, however many dates it has.
    const auto place_of = [&](std::size_t row) { return std::pair(scene.space->x[row], scene.space->y[row]); };
    if (scene.shown) {
        std::ranges::sort(rows, {}, place_of);
        rows.erase(std::ranges::unique(rows, {}, place_of).begin(), rows.end());
    }
    if (rows.size() > 40) {
        painter.setOpacity(0.6);
        stamp_points(
            painter, scene, viewport, rows, 0.5 * point_radius(viewport, scene.values.size()),
            [&](std::size_t) { return theme.text.rgb(); }, job);
        painter.setOpacity(1);
        return;
    }
    const double radius = std::clamp(viewport.area.height() / 60, 3.5, 8.0) * (rows.size() == 1 ? 1 : 0.6);
    painter.setBrush(Qt::NoBrush);
    for (const auto& [colour, width] : {std::pair{theme.card, 4.0}, {theme.text, 2.0}}) {
        painter.setPen(QPen(colour, width));
        for (const std::size_t row : rows)
            painter.drawEllipse(viewport.to_screen(scene.space->x[row], scene.space->y[row]), radius, radius);
    }
}

}  // namespace bsps::ui
