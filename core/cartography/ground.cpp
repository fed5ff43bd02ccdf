#include "core/cartography/ground.h"

#include "core/cartography/degrees.h"
#include "core/cartography/paths.h"

namespace bsps {
namespace {

// In metres. The lines of each detail are then off by less than a two-thousandth of the map.
constexpr double widest_in_fine_detail = 250'000;
constexpr double widest_in_medium_detail = 2'500'000;
constexpr double longest_step = 5'000'000;

constexpr std::ptrdiff_t most_province_lines = 120;

bool is_torn(const Path& path, const MapSpace& space) {
    for (std::size_t i = 1; i < path.x.size(); ++i) {
        if (!(std::abs(path.x[i] - path.x[i - 1]) < space.map_units(longest_step))) return true;
    }
    return false;
}

/// `ring` is in degrees, and `on_map` the same projected. Steps along the edge of `window` are cuts, and no coast.
void add_coasts(const Path& ring, const Path& on_map, const Extent& window, std::vector<Path>& coasts) {
    bool goes_on = false;
    for (std::size_t i = 1; i < ring.x.size(); ++i) {
        const bool along_side = ring.x[i] == ring.x[i - 1] && (ring.x[i] == window.west || ring.x[i] == window.east);
        const bool along_end = ring.y[i] == ring.y[i - 1] && (ring.y[i] == window.south || ring.y[i] == window.north);
        const bool is_coast = !along_side && !along_end;
        if (is_coast && !goes_on) coasts.push_back({{on_map.x[i - 1]}, {on_map.y[i - 1]}});
        goes_on = is_coast;
        if (!is_coast) continue;
        coasts.back().x.push_back(on_map.x[i]);
        coasts.back().y.push_back(on_map.y[i]);
    }
}

void add_rings(const std::vector<Path>& rings, const Extent& tile, const DegreeBox& box, std::vector<Path>& target,
               std::vector<Path>* coasts = nullptr) {
    const Extent window = tile.overlap(box.degrees());
    for (const Path& whole : rings) {
        Path ring = ring_within(whole, window);
        if (ring.x.size() < 3) continue;
        ring.closed = true;
        ring = box.densified(ring);
        target.push_back(box.projected(ring));
        if (coasts != nullptr) add_coasts(ring, target.back(), window, *coasts);
    }
}

void add_lines(const std::vector<Path>& lines, const DegreeBox& box, std::vector<Path>& target) {
    std::vector<Path> parts;
    for (const Path& line : lines) add_lines_within(line, box.degrees(), parts);
    for (const Path& part : parts) target.push_back(box.projected(box.densified(part)));
}

}  // namespace

Detail Ground::detail_for(const MapSpace& space) {
    if (space.metres_across() < widest_in_fine_detail) return Detail::fine;
    return space.metres_across() < widest_in_medium_detail ? Detail::medium : Detail::coarse;
}

Ground Ground::of(const MapSpace& space, const Extent& extent) {
    const double metres = space.metres_across();
    if (!(metres >= narrowest_with_coast)) return {};
    const DegreeBox box(space, extent);
    if (!(box.degrees().longer_side() > 0)) return {};
    Ground ground;
    ground.detail = detail_for(space);
    ground.edge = box.edge();
    if (is_torn(ground.edge, space)) return {};
    for (const AtlasTile& tile : read_atlas(ground.detail, box.degrees())) {
        add_rings(tile.shores, tile.degrees, box, ground.land, &ground.coasts);
        add_rings(tile.lakes, tile.degrees, box, ground.lakes);
        if (metres >= narrowest_with_rivers && !space.world_meridian) add_lines(tile.rivers, box, ground.rivers);
        if (metres < narrowest_with_borders) continue;
        add_lines(tile.countries, box, ground.countries);
        add_lines(tile.provinces, box, ground.provinces);
    }
    const auto starts_on_map = [&](const Path& line) { return space.extent.contains(line.x.front(), line.y.front()); };
    if (std::ranges::count_if(ground.provinces, starts_on_map) > most_province_lines) ground.provinces.clear();
    if (std::ranges::any_of(ground.land, [&](const Path& ring) { return is_torn(ring, space); })) return {};
    return ground;
}

}  // namespace bsps
