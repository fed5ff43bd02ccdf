#include "ui/map/labels.h"

#include <QPainterPath>
#include <QSet>

namespace bsps::ui {
namespace {

using Kind = Place::Kind;

constexpr double pixels_for_a_town = 26'000;
constexpr std::size_t most_tries = 400;

QFont font_of(Kind kind, double zoom) {
    QFont font = sized_font((kind == Kind::area || kind == Kind::region ? 10 : 11) * zoom, kind == Kind::town);
    font.setItalic(kind == Kind::river);
    if (kind == Kind::region) font.setCapitalization(QFont::AllUppercase);
    return font;
}

/// Where a text may go, the best place first.
std::vector<QRectF> boxes_for(Kind kind, QPointF at, QSizeF size) {
    const QRectF centred(at - QPointF(size.width(), size.height()) / 2, size);
    const double aside = size.width() / 2 + 5;
    const double above = size.height() / 2 + 3;
    if (kind == Kind::river) return {centred.translated(0, -above), centred.translated(0, above)};
    if (kind != Kind::town) return {centred};
    return {centred.translated(aside, 0), centred.translated(-aside, 0), centred.translated(0, -above),
            centred.translated(0, above)};
}

class Labeller {
public:
    Labeller(const Viewport& viewport, std::vector<QRectF> taken, double zoom)
        : viewport_(viewport), taken_(std::move(taken)), zoom_(zoom) {}

    void add(const std::vector<Place>& places, Kind kind, std::size_t most) {
        const QFontMetricsF metrics(font_of(kind, zoom_));
        const std::size_t enough = labels.size() + most;
        std::size_t tries = 0;
        for (const Place& place : places) {
            const QPointF at = viewport_.to_screen(place.at.x(), place.at.y());
            if (place.kind != kind || !viewport_.area.contains(at) || named_.contains(place.name)) continue;
            if (labels.size() >= enough || ++tries > most_tries) break;
            const QSizeF size(metrics.horizontalAdvance(place.name) + 2, metrics.height());
            const double span = place.span * viewport_.scale;
            if (kind == Kind::region && (span < size.width() || span > 2 * viewport_.area.width())) continue;
            if (kind == Kind::area && span < 0.4 * size.width()) continue;
            try_place(place, at, size);
        }
    }

    std::vector<Label> labels;

private:
    bool is_free(const QRectF& box) const {
        return viewport_.area.contains(box) &&
               std::ranges::none_of(taken_, [&](const QRectF& other) { return other.intersects(box); });
    }

    void try_place(const Place& place, QPointF at, QSizeF size) {
        const QRectF dot(at - QPointF(3, 3), QSizeF(6, 6));
        if (!is_free(dot)) return;
        for (const QRectF& box : boxes_for(place.kind, at, size)) {
            if (!is_free(box)) continue;
            const double air = (place.kind == Kind::area ? 2 : 9) * zoom_;
            taken_.push_back(box.united(dot).adjusted(-air, -air, air, air));
            labels.push_back({&place, box});
            named_.insert(place.name);
            return;
        }
    }

    Viewport viewport_;
    std::vector<QRectF> taken_;
    double zoom_;
    QSet<QString> named_;
};

}  // namespace

std::vector<Label> place_labels(const Scene& scene, const Viewport& viewport, std::vector<QRectF> taken, double zoom) {
    Labeller labeller(viewport, std::move(taken), zoom);
    labeller.add(scene.names, Kind::area, 60);
    if (!scene.basemap || !scene.basemap->tiles.empty()) return labeller.labels;  // tiles have their own names
    const auto towns =
        static_cast<std::size_t>(2 + viewport.area.width() * viewport.area.height() / square(zoom) / pixels_for_a_town);
    const std::vector<Place>& places = scene.basemap->surroundings->places;
    labeller.add(places, Kind::town, towns);
    labeller.add(places, Kind::river, towns / 3);
    labeller.add(places, Kind::region, towns / 3);
    return labeller.labels;
}

void paint_labels(QPainter& painter, const std::vector<Label>& labels, const Viewport& viewport, const Theme& theme,
                  double zoom) {
    QColor halo = theme.card;
    halo.setAlpha(240);
    for (const auto& [place, box] : labels) {
        const QFont font = font_of(place->kind, zoom);
        QPainterPath letters;
        letters.addText(box.topLeft() + QPointF(1, QFontMetricsF(font).ascent()), font, place->name);
        if (place->kind == Kind::town)
            letters.addEllipse(viewport.to_screen(place->at.x(), place->at.y()), 2 * zoom, 2 * zoom);
        letters.setFillRule(Qt::WindingFill);
        painter.strokePath(letters, QPen(halo, 3 * zoom, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter.fillPath(letters, place->kind == Kind::river
                                      ? theme.accent_text
                                      : (place->kind == Kind::region ? theme.muted : theme.text));
    }
}

}  // namespace bsps::ui
