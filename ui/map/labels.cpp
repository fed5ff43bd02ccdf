#include "ui/map/labels.h"

#include <QSet>
#include <QtMath>

#include "ui/base/text.h"
#include "ui/map/painter.h"
#include "ui/map/points_painter.h"

namespace bsps::ui {
namespace {

using Kind = Place::Kind;

constexpr double pixels_for_a_town = 55'000;
/// On a narrower map, one name would hide much of the data.
constexpr double narrowest_with_names_on_data = 290;
constexpr std::size_t most_tries = 200;
constexpr double pixels_between_contour_labels = 260;
/// A value that lies farther than this from its sample gets a line to it.
constexpr double longest_plain_gap = 8;

bool is_of_water(Kind kind) {
    return kind == Kind::river || kind == Kind::water;
}

QFont font_of(Kind kind, double zoom) {
    QFont font = sized_font((kind == Kind::town || kind == Kind::water ? 11 : kind == Kind::contour ? 9 : 10) * zoom);
    font.setItalic(is_of_water(kind));
    if (kind == Kind::region) font.setCapitalization(QFont::AllUppercase);
    return font;
}

QSizeF size_of(const QString& text, Kind kind, double zoom) {
    const QFontMetricsF metrics(font_of(kind, zoom));
    return {metrics.horizontalAdvance(text) + 2, metrics.height()};
}

QRectF centred_on(QPointF at, QSizeF size) {
    return {at - QPointF(size.width(), size.height()) / 2, size};
}

/// Around a point and `gap` away from it, the best place first.
std::vector<QRectF> boxes_around(QPointF at, QSizeF size, double gap) {
    std::vector<QRectF> boxes;
    for (const QPointF side : {QPointF(1, 0), {-1, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {0, -1}, {0, 1}}) {
        const double own_gap = side.manhattanLength() > 1 ? gap / 2 : gap;
        boxes.push_back(centred_on(
            at + QPointF(side.x() * (size.width() / 2 + own_gap), side.y() * (size.height() / 2 + own_gap)), size));
    }
    return boxes;
}

/// From a point to the nearest of a box.
QLineF line_to(const QRectF& box, QPointF from) {
    return {from, {std::clamp(from.x(), box.left(), box.right()), std::clamp(from.y(), box.top(), box.bottom())}};
}

QRectF box_around(const QLineF& line) {
    return QRectF(line.p1(), line.p2()).normalized().adjusted(-0.5, -0.5, 0.5, 0.5);
}

/// Which parts of the screen the data's points cover, and the surface too if that is to be avoided.
class Crowd {
public:
    Crowd(const Scene& scene, const Viewport& viewport, bool avoids_surface)
        : corner_(viewport.area.topLeft()),
          cells_({}, (viewport.area.size() / cell_side).toSize() + QSize(2, 2)),
          is_covered_(static_cast<std::size_t>(cells_.width()) * cells_.height()) {
        const double radius = scene.samples.empty() ? 1.5 : sample_radius(scene, viewport);
        const auto add = [&](std::size_t row) {
            const QPointF at = viewport.to_screen(scene.space->x[row], scene.space->y[row]);
            if (!viewport.area.contains(at)) return;
            const QRect own = cells_of(centred_on(at, {2 * radius, 2 * radius}));
            for (int y = own.top(); y <= own.bottom(); ++y)
                std::fill_n(is_covered_.begin() + y * cells_.width() + own.left(), own.width(), 1);
        };
        for (const MapSample& sample : scene.samples) add(sample.row);
        for (int cell = 0; avoids_surface && cell < std::ssize(is_covered_); ++cell) {
            const auto [y, x] = std::div(cell, cells_.width());
            if (!std::isnan(scene.cell_at(viewport.to_map(corner_ + cell_side * QPointF(x, y))))) is_covered_[cell] = 1;
        }
        if (scene.colours.empty()) return;
        const Rows rows = spread_indices(scene.shown ? scene.shown->size() : scene.colours.size(), 50'000);
        for (const std::size_t k : rows) add(scene.shown ? (*scene.shown)[k] : k);
    }

    std::size_t covered_in(const QRectF& box) const {
        const QRect own = cells_of(box);
        std::size_t count = 0;
        for (int y = own.top(); y <= own.bottom(); ++y) {
            const auto first = is_covered_.begin() + y * cells_.width() + own.left();
            count += std::count(first, first + own.width(), 1);
        }
        return count;
    }

private:
    static constexpr double cell_side = 2;

    QRect cells_of(const QRectF& box) const {
        return QRectF((box.topLeft() - corner_) / cell_side, box.size() / cell_side)
            .toAlignedRect()
            .intersected(cells_);
    }

    QPointF corner_;
    QRect cells_;
    std::vector<std::uint8_t> is_covered_;
};

class Labeller {
public:
    Labeller(const Scene& scene, const Viewport& viewport, std::vector<QRectF> taken, double zoom)
        : scene_(scene), viewport_(viewport), crowd_(scene, viewport, false), taken_(std::move(taken)), zoom_(zoom) {}

    void add_samples() {
        const double gap = sample_radius(scene_, viewport_) + 2.5;
        for (const MapSample& sample : scene_.samples) {
            const QPointF at = viewport_.to_screen(scene_.space->x[sample.row], scene_.space->y[sample.row]);
            if (sample.text.empty() || !viewport_.area.contains(at)) continue;
            const QSizeF size = size_of(qs(sample.text), Kind::sample, zoom_);
            std::vector<QRectF> boxes = boxes_around(at, size, gap);
            std::ranges::copy(boxes_around(at, size, gap + 16), std::back_inserter(boxes));
            const auto is_clear = [&](const QRectF& box) {
                const QLineF leader = line_to(box, at);
                const bool is_reached = leader.length() < longest_plain_gap || is_free(box_around(leader));
                return is_reached && is_free(box) && crowd_.covered_in(box.adjusted(1, 2, -1, -2)) == 0;
            };
            const auto box = std::ranges::find_if(boxes, is_clear);
            if (box == boxes.end()) continue;
            take({Kind::sample, qs(sample.text), *box, at}, 1);
            taken_.push_back(box_around(line_to(*box, at)));
        }
    }

    void add_contours(const SurfaceShapes::Isoline& isoline) {
        if (isoline.text.isEmpty()) return;
        const QSizeF size = size_of(isoline.text, Kind::contour, zoom_);
        for (const QPolygonF& line : viewport_.lines(isoline.lines)) {
            std::vector<double> along{0};
            for (qsizetype i = 1; i < line.size(); ++i)
                along.push_back(along.back() + QLineF(line[i - 1], line[i]).length());
            const auto point_at = [&](double length) {
                return line[std::ranges::lower_bound(along, length) - along.begin()];
            };
            double next = std::max(size.width(), std::min(along.back(), pixels_between_contour_labels) / 3);
            while (next + 1.5 * size.width() < along.back()) {
                const QLineF chord(point_at(next - size.width() / 2), point_at(next + size.width() / 2));
                const bool is_straight =
                    chord.length() > 0.93 * size.width() && QLineF(chord.center(), point_at(next)).length() < 2;
                const bool is_placed = is_straight && try_contour(isoline.text, size, point_at(next), chord);
                next += is_placed ? pixels_between_contour_labels * zoom_ : 6;
            }
        }
    }

    void add(const std::vector<Place>& places, Kind kind, std::size_t most) {
        const std::size_t enough = labels.size() + most;
        std::size_t tries = 0;
        for (const Place& place : places) {
            const QPointF at = viewport_.to_screen(place.x, place.y);
            if (place.kind != kind || !viewport_.area.contains(at) || named_.contains(qs(place.name))) continue;
            if (labels.size() >= enough || ++tries > (kind == Kind::town ? 4 * most : most_tries)) break;
            const QSizeF size = size_of(qs(place.name), kind, zoom_);
            const double span = place.span * viewport_.scale;
            if (kind == Kind::region && (span < size.width() || span > 2 * viewport_.area.width())) continue;
            const Footprint* footprint = scene_.space->footprint.get();
            if (kind == Kind::region && footprint != nullptr && !footprint->contains(place.x, place.y, {})) continue;
            if (kind == Kind::water && span < size.width()) continue;
            // Under a surface, the water that a name would belong to cannot be made out.
            if (is_of_water(kind) && !std::isnan(scene_.cell_at({place.x, place.y}))) continue;
            if (kind == Kind::area && span < 0.4 * size.width()) continue;
            try_place(place, at, size, kind == Kind::area || (kind == Kind::town && tries <= towns_over_points_));
        }
    }

    /// From now on no name lies on a surface or on any point.
    void avoid_all_data() {
        crowd_ = Crowd(scene_, viewport_, true);
        towns_over_points_ = 0;
    }

    std::vector<Label> labels;

private:
    bool is_free(const QRectF& box) const {
        return viewport_.area.adjusted(3, 3, -3, -3).contains(box) &&
               std::ranges::none_of(taken_, [&](const QRectF& other) { return other.intersects(box); });
    }

    void take(const Label& label, double air) {
        labels.push_back(label);
        taken_.push_back(label.box.adjusted(-air, -air, air, air));
    }

    bool try_contour(const QString& text, QSizeF size, QPointF at, const QLineF& chord) {
        const double angle = std::remainder(-chord.angle(), 180);  // never upside down
        const QRectF box = QTransform().rotate(angle).mapRect(centred_on({}, size)).translated(at);
        if (!is_free(box) || crowd_.covered_in(box) > 0) return false;
        take({Kind::contour, text, box, at, angle}, 4);
        return true;
    }

    void try_place(const Place& place, QPointF at, QSizeF size, bool may_cover_points) {
        const QRectF dot = centred_on(at, {6, 6});
        if (!is_free(dot)) return;
        const bool is_beside = place.kind == Kind::town || place.kind == Kind::river;
        std::vector<QRectF> boxes = is_beside ? boxes_around(at, size, 5) : std::vector{centred_on(at, size)};
        std::erase_if(boxes, [this](const QRectF& box) { return !is_free(box); });
        const auto best =
            std::ranges::min_element(boxes, {}, [this](const QRectF& box) { return crowd_.covered_in(box); });
        if (best == boxes.end() || (!may_cover_points && crowd_.covered_in(*best) > 0)) return;
        // A town needs air, so that a city's suburbs do not use up the names.
        const double air = (place.kind == Kind::area ? 2 : 24) * zoom_;
        take({place.kind, qs(place.name), *best, at}, air);
        taken_.push_back(dot);
        named_.insert(qs(place.name));
    }

    const Scene& scene_;
    Viewport viewport_;
    Crowd crowd_;
    std::vector<QRectF> taken_;
    double zoom_;
    std::size_t towns_over_points_ = 2;
    QSet<QString> named_;
};

void paint_leader_line(QPainter& painter, const Label& label, const Theme& theme) {
    const QLineF line = line_to(label.box, label.anchor);
    if (line.length() < longest_plain_gap) return;
    painter.setPen(QPen(theme.text, 0.6));
    painter.drawLine(line.pointAt(3 / line.length()), line.p2());
}

}  // namespace

std::vector<Label> place_labels(const Scene& scene, const Viewport& viewport, std::vector<QRectF> taken, double zoom,
                                const std::vector<Place>& first_towns) {
    for (const Place& own : scene.proposals)
        taken.push_back(centred_on(viewport.to_screen(own.x, own.y), QSizeF(2, 2) * (proposal_radius + 1) * zoom));
    Labeller labeller(scene, viewport, std::move(taken), zoom);
    labeller.add_samples();
    for (const Place& town : first_towns) labeller.add({town}, Kind::town, 1);
    labeller.add(scene.names, Kind::area, 60);
    for (const SurfaceShapes::Isoline& isoline : scene.shapes.isolines) labeller.add_contours(isoline);
    if (!scene.basemap || !scene.basemap->tiles.empty()) return labeller.labels;  // tiles have their own names
    // A reader knows the continents, until they zoom in.
    const MapSpace& space = *scene.space;
    if (space.world_meridian && viewport.visible().width() > space.extent.width() / 3) return labeller.labels;
    const auto towns =
        static_cast<std::size_t>(2 + viewport.area.width() * viewport.area.height() / square(zoom) / pixels_for_a_town);
    const std::vector<Place>& places = scene.basemap->surroundings->places;
    if (viewport.area.width() < narrowest_with_names_on_data) labeller.avoid_all_data();
    labeller.add(places, Kind::town, towns);
    labeller.add(places, Kind::water, 3);
    labeller.add(places, Kind::river, towns / 4);
    labeller.add(places, Kind::region, towns / 8);
    return labeller.labels;
}

void paint_labels(QPainter& painter, const std::vector<Label>& labels, const Theme& theme, double zoom) {
    painter.setRenderHint(QPainter::Antialiasing);
    QColor halo = theme.card;
    halo.setAlpha(240);
    // Light letters need a wider one, to stand out from a pale surface.
    const double halo_width = (theme.dark ? 3.6 : 2.8) * zoom;
    for (const Label& label : labels) {
        if (label.kind == Kind::sample) paint_leader_line(painter, label, theme);
        const QFont font = font_of(label.kind, zoom);
        const QRectF upright = centred_on({}, size_of(label.text, label.kind, zoom));
        QPainterPath letters;
        letters.addText(upright.topLeft() + QPointF(1, QFontMetricsF(font).ascent()), font, label.text);
        letters = QTransform().rotate(label.angle).map(letters).translated(label.box.center());
        if (label.kind == Kind::town) letters.addRect(centred_on(label.anchor, QSizeF(4, 4) * zoom));
        letters.setFillRule(Qt::WindingFill);
        if (label.kind != Kind::water)
            painter.strokePath(letters, QPen(halo, halo_width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        const QColor plain = label.kind == Kind::region ? theme.muted : theme.text;
        painter.fillPath(letters, is_of_water(label.kind) ? GroundColours::of(theme).water_text : plain);
    }
}

}  // namespace bsps::ui
