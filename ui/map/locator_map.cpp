#include "ui/map/locator_map.h"

#include "ui/map/painter.h"

namespace bsps::ui {
namespace {

// In metres.
constexpr double widest_with_locator = 2'500'000;
constexpr double narrowest_region = 900'000;
constexpr double widest_region = 8'000'000;
constexpr double least_box_pixels = 5;

}  // namespace

std::shared_ptr<const LocatorMap> LocatorMap::of(const MapSpace& space, const Extent& shown) {
    const double metres = shown.longer_side() * space.metres_per_unit;
    if (!(metres > 0 && metres < widest_with_locator) || !has_atlas()) return nullptr;
    std::vector<double> x{shown.west, shown.east, shown.east, shown.west, (shown.west + shown.east) / 2};
    std::vector<double> y{shown.south, shown.south, shown.north, shown.north, (shown.south + shown.north) / 2};
    Transform(space.crs, Crs::longitude_latitude()).apply(x, y);
    if (std::isnan(x.back())) return nullptr;

    MapSpace region;
    region.crs = Crs::parse(fmt::format("+proj=laea +lat_0={:.4f} +lon_0={:.4f} +datum=WGS84", y.back(), x.back()));
    region.metres_per_unit = 1;
    region.extent = Extent{0, 0, 0, 0}.grown(std::clamp(5 * metres, narrowest_region, widest_region) / 2);
    Transform(Crs::longitude_latitude(), region.crs).apply(x, y);
    const auto locator = std::make_shared<LocatorMap>();
    locator->region_ = region.extent;
    locator->box_ = Extent::of(x, y);
    locator->ground_ = Ground::of(region, region.extent);
    Ground& ground = locator->ground_;
    ground.rivers = ground.lakes = ground.coasts = {};
    // Far inside a large country, only its provinces say where a place is.
    if (Viewport::fitting(region.extent, {0, 0, 100, 100}).lines(ground.countries).size() > 3) ground.provinces.clear();
    return locator;
}

void LocatorMap::paint(QPainter& painter, const QRectF& area, const Theme& theme) const {
    const Viewport viewport = Viewport::fitting(region_, area);
    paint_ground(painter, ground_, viewport, theme);
    viewport.stroke(painter, ground_.provinces, QPen(theme.border, 0.5));
    viewport.stroke(painter, ground_.countries, QPen(colour_of(mix(theme.border.rgb(), theme.muted.rgb(), 0.4)), 0.5));
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(theme.muted, 0.7));
    painter.drawRect(area);
    painter.setPen(QPen(theme.bad, 1.2, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    painter.drawRect(
        viewport.to_screen(box_.grown(std::max(least_box_pixels / viewport.scale - box_.longer_side(), 0.0) / 2)));
}

}  // namespace bsps::ui
