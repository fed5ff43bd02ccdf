#include "ui/report/live_map.h"

#include <QJsonArray>
#include <QtEndian>

#include "core/cartography/paths.h"
#include "ui/base/text.h"
#include "ui/map/legend_painter.h"
#include "ui/map/surface_painter.h"
#include "ui/report/figure.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_rows = 50'000;
constexpr double most_cells = 120'000;
constexpr std::size_t most_names = 3000;

template <class Number>
QString packed(std::vector<Number> numbers) {
    qToLittleEndian<Number>(numbers.data(), numbers.size(), numbers.data());
    return QByteArray(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)).toBase64();
}

/// The sheet that a report's maps are drawn on.
struct Plane {
    const MapSpace& space;

    double scale() const {
        return space.metres_per_unit > 0 ? space.metres_per_unit : 1000 / space.extent.longer_side();
    }
    QPointF of(QPointF point) const { return (point - QPointF(space.extent.west, space.extent.south)) * scale(); }
    bool is_near(QPointF point) const {
        return space.extent.grown(space.extent.longer_side()).contains(point.x(), point.y());
    }

    QJsonArray bounds(const Extent& extent) const {
        const QPointF low = of({extent.west, extent.south});
        const QPointF high = of({extent.east, extent.north});
        return {QJsonArray{low.y(), low.x()}, QJsonArray{high.y(), high.x()}};
    }

    QString points(const Rows& rows) const {
        std::vector<float> numbers;
        for (const std::size_t row : rows) {
            const QPointF point = of({space.x[row], space.y[row]});
            numbers.insert(numbers.end(), {static_cast<float>(point.x()), static_cast<float>(point.y())});
        }
        return packed(numbers);
    }

    Extent surroundings() const { return space.extent.grown(1.5 * space.extent.longer_side()); }

    /// A missing point parts one path from the next.
    QString paths(const std::vector<Path>& all) const {
        const double finest = space.extent.longer_side() / 2000;
        std::vector<float> numbers;
        for (const Path& path : all) {
            QPointF last(infinity, infinity);
            for (std::size_t i = 0; i < path.x.size(); ++i) {
                const QPointF point(path.x[i], path.y[i]);
                if ((point - last).manhattanLength() < finest && i + 1 < path.x.size()) continue;
                last = point;
                numbers.insert(numbers.end(), {static_cast<float>(of(point).x()), static_cast<float>(of(point).y())});
            }
            if (!path.x.empty()) numbers.insert(numbers.end(), 2, static_cast<float>(missing));
        }
        return packed(numbers);
    }

    QString lines(const std::vector<Path>& all) const {
        std::vector<Path> parts;
        for (const Path& line : all) {
            if (line.x.size() == 1) parts.push_back(line);
            add_lines_within(line, surroundings(), parts);
        }
        return paths(parts);
    }

    QString rings(std::vector<Path> all) const {
        for (Path& ring : all) ring = ring_within(ring, surroundings());
        return paths(all);
    }

    QJsonArray names(const std::vector<Place>& places) const {
        QJsonArray list;
        std::array<std::size_t, static_cast<std::size_t>(Place::Kind::contour) + 1> counts{};
        for (const Place& place : places) {
            const auto kind = static_cast<int>(place.kind);
            const QPointF at(place.x, place.y);
            if (is_near(at) && ++counts.at(kind) <= most_names)
                list.append(QJsonArray{kind, qs(place.name), qRound(of(at).x()), qRound(of(at).y()),
                                       qRound(place.span * scale())});
        }
        return list;
    }
};

/// The distinct texts of some values, and each one's number among them. The first text is empty.
void add_texts(const Scene& scene, const std::vector<float>& values, QJsonObject& map) {
    QHash<QString, std::uint16_t> known{{QString(), 0}};
    QJsonArray texts{""};
    std::vector<std::uint16_t> numbers;
    for (const float value : values) {
        const QString text = scene.text_of(value);
        if (!known.contains(text) && texts.size() <= 0xFFFF) {
            known.insert(text, texts.size());
            texts.append(text);
        }
        numbers.push_back(known.value(text));
    }
    map["texts"] = texts;
    map["numbers"] = packed(numbers);
}

QImage legend_image(const Legend& legend) {
    const QSizeF room(legend_width, 340);
    const Figure figure{.body = [&](QCPPainter& painter, const QRectF&) {
        painter.setRenderHint(QPainter::Antialiasing);
        paint_legend(painter, legend, {{0, 4}, room}, Theme::of(false));
    }};
    return figure.body_image({legend_width, legend_height(legend, room) + 6});
}

/// With the same clean edge as on paper.
QImage surface_image(const Scene& scene) {
    // A smooth ramp takes many more bytes for each pixel, and the cells of areas are fine already.
    const int pixels_in_a_cell = scene.shapes.fills.empty() || !scene.shapes.are_fills_nested ? 2 : 4;
    QImage image(QSize(scene.grid.columns, scene.grid.rows) * pixels_in_a_cell, QImage::Format_ARGB32_Premultiplied);
    image.fill(0);
    QPainter painter(&image);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    paint_surface(painter, scene, Viewport::fitting(scene.grid.extent(), image.rect()), 1, {});
    painter.end();
    return image;
}

/// What this map alone has written on it, the most needed first.
std::vector<Place> own_names(const Scene& scene, std::vector<Place> names) {
    constexpr std::size_t corners_between_labels = 120;
    for (const MapSample& sample : scene.samples) {
        if (!sample.text.empty())
            names.push_back({Place::Kind::sample, sample.text, scene.space->x[sample.row], scene.space->y[sample.row]});
    }
    names.insert(names.end(), scene.names.begin(), scene.names.end());
    for (const SurfaceShapes::Isoline& isoline : scene.shapes.isolines) {
        if (isoline.text.isEmpty()) continue;
        for (const Path& line : isoline.lines) {
            for (std::size_t i = corners_between_labels / 3; i < line.x.size(); i += corners_between_labels)
                names.push_back({Place::Kind::contour, isoline.text.toStdString(), line.x[i], line.y[i]});
        }
    }
    return names;
}

void add_marks(const Scene& scene, const Plane& plane, QJsonObject& map) {
    std::array<std::vector<Path>, 2> isolines;
    for (const SurfaceShapes::Isoline& isoline : scene.shapes.isolines)
        std::ranges::copy(isoline.lines, std::back_inserter(isolines.at(isoline.is_limit ? 1 : 0)));
    map["contours"] = plane.paths(isolines[0]);
    map["limit"] = plane.paths(isolines[1]);
    map["doubt"] = plane.paths(scene.shapes.doubt);
    Rows rows;
    std::vector<Colour> colours;
    for (const std::size_t k : spread_indices(scene.samples.size(), most_rows)) {
        rows.push_back(scene.samples[k].row);
        colours.push_back(scene.legend.colour(scene.samples[k].shade));
    }
    map["rows"] = plane.points(rows);
    map["colours"] = packed(colours);
}

}  // namespace

QString data_url(const QImage& image) {
    return "data:image/png;base64," + png_bytes(image).toBase64();
}

QJsonObject shared_map_data(const Scene& scene) {
    const MapSpace& space = *scene.space;
    const Basemap& basemap = *scene.basemap;
    const Plane plane{space};
    QJsonArray pictures;
    QJsonValue relief;
    for (const std::vector<Picture>* kind : {&basemap.tiles, &basemap.pictures}) {
        for (const Picture& picture : *kind)
            pictures.append(QJsonArray{data_url(picture.image), plane.bounds(picture.extent)});
    }
    if (!basemap.relief.image.isNull())
        relief = QJsonArray{data_url(basemap.relief.image), plane.bounds(basemap.relief.extent)};
    const Ground& ground = basemap.surroundings->ground;
    const Surroundings none;
    const Surroundings& around = basemap.tiles.empty() ? *basemap.surroundings : none;
    return {{"rows", plane.points(spread_indices(space.x.size(), most_rows))},
            {"sea", plane.rings({ground.edge})},
            {"land", plane.rings(ground.land)},
            {"lakes", plane.rings(ground.lakes)},
            {"rivers", plane.lines(around.ground.rivers)},
            {"coasts", plane.lines(around.ground.coasts)},
            {"provinces", plane.lines(around.ground.provinces)},
            {"countries", plane.lines(around.ground.countries)},
            {"boundary", plane.lines(space.outline)},
            {"relief", relief},
            {"overlays", plane.lines(basemap.overlays)},
            {"names", plane.names(around.places)},
            {"pictures", pictures},
            {"credit", basemap.credit()},
            {"metres", space.metres_per_unit > 0}};
}

QJsonObject map_data(const Scene& scene, const std::optional<Extent>& view, const std::vector<Place>& first_towns) {
    const Plane plane{*scene.space};
    QJsonObject map{{"view", plane.bounds(view.value_or(scene.space->extent))},
                    {"legend", data_url(legend_image(scene.legend))},
                    {"borders", plane.lines(scene.borders)},
                    {"names", plane.names(own_names(scene, first_towns))}};
    if (scene.cell_values.empty()) {
        const Rows rows = scene.shown ? select(*scene.shown, spread_indices(scene.shown->size(), most_rows))
                                      : spread_indices(scene.colours.size(), most_rows);
        if (scene.shown) map["rows"] = plane.points(rows);
        map["colours"] = packed(select(scene.colours, rows));
        add_texts(scene, select(scene.values, rows), map);
        return map;
    }
    const Extent extent = scene.grid.extent();
    const double coarser = std::max(1.0, std::sqrt(scene.grid.whole().size() / most_cells));
    const int columns = qCeil(scene.grid.columns / coarser);
    const int rows = qCeil(scene.grid.rows / coarser);
    std::vector<float> values;
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column)
            values.push_back(scene.cell_at({std::lerp(extent.west, extent.east, (column + 0.5) / columns),
                                            std::lerp(extent.north, extent.south, (row + 0.5) / rows)}));
    }
    add_texts(scene, values, map);
    add_marks(scene, plane, map);
    map["surface"] = QJsonObject{{"image", data_url(surface_image(scene))},
                                 {"bounds", plane.bounds(extent)},
                                 {"columns", columns},
                                 {"rows", rows}};
    return map;
}

}  // namespace bsps::ui
