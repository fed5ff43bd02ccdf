#include "core/cartography/map_space.h"

#include <numeric>

#include "core/cartography/degrees.h"
#include "core/cartography/footprint.h"
#include "core/io/vector/boundary.h"

namespace bsps {
namespace {

/// Equal-area about the data's centre, or Equal Earth where they span much of the globe.
void choose_projection(const Dataset& data, MapSpace& space) {
    space.crs = data.crs;
    if (!data.crs.geographic) return;
    std::vector<double> longitudes = data.x;
    unwrap_longitudes(longitudes);
    const Extent extent = Extent::of(longitudes, data.y);
    const double longitude = std::remainder((extent.west + extent.east) / 2, 360);
    if (extent.width() > 140 && extent.south < 45 && extent.north > -45) {
        space.world_meridian = extent.width() > 270 ? 0 : std::rint(longitude);
        space.crs = Crs::parse(fmt::format("+proj=eqearth +lon_0={:.0f} +datum=WGS84", *space.world_meridian));
        return;
    }
    space.crs = Crs::parse(fmt::format("+proj=laea +lat_0={:.4f} +lon_0={:.4f} +datum=WGS84",
                                       (extent.south + extent.north) / 2, longitude));
}

void measure_centre(MapSpace& space) {
    if (!space.crs.on_earth) return;
    const double x = (space.extent.west + space.extent.east) / 2;
    const double y = (space.extent.south + space.extent.north) / 2;
    const double step = space.extent.longer_side() / 100;
    const std::vector<Point> ends = Locator(space.crs).places({x, x + step}, {y, y});
    space.metres_per_unit = std::fmax(distance(ends[0], ends[1]) / step, 0);
    const Transform to_degrees(space.crs, Crs::longitude_latitude());
    std::vector<double> east{x};
    std::vector<double> north{y};
    to_degrees.apply(east, north);
    north[0] += 0.001;
    to_degrees.invert(east, north);
    if (std::isfinite(east[0])) space.north = std::atan2(east[0] - x, north[0] - y) * 180 / std::numbers::pi;
}

}  // namespace

std::size_t MapSpace::bucket(double at_x, double at_y) const {
    const auto cell = [&](double share) {
        return static_cast<std::size_t>(std::clamp<double>(share * side_, 0, side_ - 1));
    };
    return cell((at_y - extent.south) / extent.height()) * side_ + cell((at_x - extent.west) / extent.width());
}

MapSpace MapSpace::of(const Dataset& data, const Shapes* boundary, double reach) {
    MapSpace space;
    choose_projection(data, space);
    space.data_crs = data.crs;
    space.x = data.x;
    space.y = data.y;
    Transform(data.crs, space.crs).apply(space.x, space.y);
    std::vector<double> framed_x = space.x;
    for (const std::size_t row : data.outlying_rows) framed_x[row] = missing;
    space.extent = Extent::of(framed_x, space.y);
    if (space.extent.empty()) space.extent = {0, 0, 1, 1};
    if (!(space.extent.longer_side() > 0)) space.extent = space.extent.grown(1);
    Notices told;
    if (boundary != nullptr) space.outline = rings_in(*boundary, space.crs, space.extent, told);
    for (const Path& ring : space.outline) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) space.extent.include(ring.x[i], ring.y[i]);
    }
    measure_centre(space);
    const double side = space.extent.longer_side();
    space.extent =
        space.extent.grown(side / 30 + (boundary != nullptr ? 0 : std::min(space.map_units(reach), side / 3)));
    if (space.world_meridian) {
        const Path edge = DegreeBox(space, space.extent).edge();
        space.extent = space.extent.overlap(Extent::of(edge.x, edge.y).grown(side / 200));
    }

    space.side_ = 1 + static_cast<std::size_t>(std::sqrt(data.rows() / 4.0));
    std::vector<std::size_t> rows = indices(data.rows());
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(space.x[row]); });
    space.bucket_starts_.assign(space.side_ * space.side_ + 1, 0);
    for (const std::size_t row : rows) ++space.bucket_starts_[space.bucket(space.x[row], space.y[row])];
    std::partial_sum(space.bucket_starts_.begin(), space.bucket_starts_.end(), space.bucket_starts_.begin());
    space.rows_by_bucket_.resize(rows.size());
    for (const std::size_t row : rows)
        space.rows_by_bucket_[--space.bucket_starts_[space.bucket(space.x[row], space.y[row])]] = row;
    return space;
}

MapSpace MapSpace::of(const Run& run) {
    MapSpace space = of(*run.data, run.recipe.outline.get(), outline_margin * run.predictor->kriger().reach());
    space.footprint = std::make_shared<Footprint>(run, space, space.extent.grown(space.extent.longer_side() / 2));
    return space;
}

MapSpace MapSpace::showing(const Extent& other) const {
    MapSpace space;
    space.crs = crs;
    space.data_crs = data_crs;
    space.extent = other;
    space.metres_per_unit = metres_per_unit;
    space.world_meridian = world_meridian;
    return space;
}

std::optional<std::size_t> MapSpace::nearest(double at_x, double at_y, double radius) const {
    const std::size_t first = bucket(at_x - radius, at_y - radius);
    const std::size_t last = bucket(at_x + radius, at_y + radius);
    std::optional<std::size_t> best;
    double least = square(radius);
    for (std::size_t line = first / side_; line <= last / side_; ++line) {
        for (std::size_t k = bucket_starts_[line * side_ + first % side_];
             k < bucket_starts_[line * side_ + last % side_ + 1]; ++k) {
            const std::size_t row = rows_by_bucket_[k];
            const double squared = square(x[row] - at_x) + square(y[row] - at_y);
            if (squared < least) best = row;
            least = std::min(least, squared);
        }
    }
    return best;
}

}  // namespace bsps
