#include "core/cartography/footprint.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/cartography/degrees.h"
#include "core/cartography/ground.h"

namespace bsps {
namespace {

/// A sample this near to the coast, as a share of the map's longer side, counts for either side. It is about the radius
/// of its dot.
constexpr double coastal_share = 1.0 / 150;
constexpr double coast_probes_across = 200;

}  // namespace

Footprint::Footprint(const Run& run, const MapSpace& space, const Extent& extent)
    : crs_(space.crs), study_area_(space.outline) {
    if (study_area_.empty()) outline_.emplace(run, space);
    if (space.world_meridian) world_ = RingIndex({DegreeBox(space, extent).edge()});
    if (!(space.metres_across() >= narrowest_cut_by_coast) || !has_atlas()) return;
    const Ground ground = Ground::of(space, extent);
    known_ = RingIndex({ground.edge});
    land_ = RingIndex(ground.land);
    if (!has_coast() || !outline_) return;
    if (const Clip found = side_of_rows(run, space); found != Clip::none && coast_cuts(found)) own_side_ = found;
}

Clip Footprint::side_of_rows(const Run& run, const MapSpace& space) const {
    Rows rows = run.data->usable_rows();
    std::erase_if(rows, [&](std::size_t row) { return !space.extent.contains(space.x[row], space.y[row]); });
    const std::size_t on_land =
        std::ranges::count_if(rows, [&](std::size_t row) { return is_on(Clip::land, space.x[row], space.y[row]); });
    const Clip commoner = 2 * on_land >= rows.size() ? Clip::land : Clip::sea;
    const double slack = coastal_share * space.extent.longer_side();
    const auto is_on_or_near = [&](std::size_t row) {
        // A spiral by the golden angle covers the disc about the sample evenly.
        constexpr int probes = 32;
        for (int k = 0; k <= probes; ++k) {
            const double gap = slack * std::sqrt(1.0 * k / probes);
            const double angle = 2 * std::numbers::pi * k / square(std::numbers::phi);
            if (is_on(commoner, space.x[row] + gap * std::cos(angle), space.y[row] + gap * std::sin(angle)))
                return true;
        }
        return false;
    };
    return std::ranges::all_of(rows, is_on_or_near) ? commoner : Clip::none;
}

bool Footprint::coast_cuts(Clip side) const {
    const Grid probes = Grid::covering(extent(), extent().longer_side() / coast_probes_across);
    return std::ranges::any_of(indices(probes.whole().size()), [&](std::size_t cell) {
        const double x = probes.x(cell % probes.columns);
        const double y = probes.y(cell / probes.columns);
        return contains(x, y, {.clip = Clip::none}) && !contains(x, y, {.clip = side});
    });
}

Clip Footprint::side(Clip asked) const {
    if (!has_coast()) return Clip::none;
    return asked == Clip::automatic ? own_side_ : asked;
}

Notices Footprint::notices(Clip asked) const {
    Notices told;
    if (asked == Clip::automatic && own_side_ == Clip::land)
        notify(told, Warning::cut_at_coast,
               "All the samples lie on land, so the sea and large lakes are left empty (--clip none fills them).");
    if (asked == Clip::automatic && own_side_ == Clip::sea)
        notify(told, Warning::cut_at_coast,
               "All the samples lie in water, so the land is left empty (--clip none fills it).");
    if (asked != Clip::automatic && side(asked) != asked)
        notify(told, Warning::unused_option,
               "Nothing is cut at the coast. That needs data with a CRS, on a map at least {} km across. Use a "
               "boundary instead.",
               readable(narrowest_cut_by_coast / 1000));
    return told;
}

bool Footprint::contains(double x, double y, const Cut& cut) const {
    if (outline_ ? cut.hide_far && !outline_->contains(x, y) : !study_area_.contains(x, y)) return false;
    const Clip kept = side(cut.clip);
    return kept == Clip::none || is_on(kept, x, y) || !known_.contains(x, y);
}

Stencil::Stencil(std::shared_ptr<const Footprint> footprint, Cut cut, const Crs& crs)
    : footprint_(std::move(footprint)),
      cut_(cut),
      to_map_(crs, footprint_->crs()),
      is_on_map_(crs.wkt == footprint_->crs().wkt) {}

std::vector<std::uint8_t> Stencil::covers(std::vector<double> x, std::vector<double> y) const {
    to_map_.apply(x, y);
    std::vector<std::uint8_t> covered(x.size());
    parallel_blocks(x.size(), 4096, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
            const bool is_place = !is_on_map_ || footprint_->is_on_the_globe(x[i], y[i]);
            covered[i] = static_cast<std::uint8_t>(is_place && footprint_->contains(x[i], y[i], cut_));
        }
    });
    return covered;
}

}  // namespace bsps
