#pragma once

#include "core/cartography/data_outline.h"
#include "core/cartography/paths.h"
#include "core/project/view.h"

namespace bsps {

/// In metres. The atlas's coast is too coarse to cut a narrower map by.
inline constexpr double narrowest_cut_by_coast = 20'000;

/// What the user asks of a surface's edge.
struct Cut {
    bool hide_far = true;
    Clip clip = Clip::automatic;

    bool operator==(const Cut&) const = default;
};

/// Where a run's surfaces lie: in the study area, or else in a smooth outline of the sites, and on one side of the
/// coast. Maps and rasters take their edges from it. Immutable, so threads may share it.
class Footprint {
public:
    /// The coast is read over `extent`, and nothing beyond that is cut by it.
    Footprint(const Run& run, const MapSpace& space, const Extent& extent);

    const Crs& crs() const { return crs_; }
    /// Of the study area or the outline.
    const Extent& extent() const { return outline_ ? outline_->extent() : study_area_.extent(); }
    bool has_coast() const { return !known_.empty(); }
    /// What a choice comes to. The automatic one is `none` with a study area, and where the coast would cut nothing.
    Clip side(Clip asked) const;
    /// Says that a side was chosen for the user, or that theirs cannot be had.
    Notices notices(Clip asked) const;

    /// These are in the map's coordinates.
    bool contains(double x, double y, const Cut& cut) const;
    bool is_on_the_globe(double x, double y) const { return world_.empty() || world_.contains(x, y); }

private:
    bool is_on(Clip side, double x, double y) const { return land_.contains(x, y) == (side == Clip::land); }
    Clip side_of_rows(const Run& run, const MapSpace& space) const;
    bool coast_cuts(Clip side) const;

    Crs crs_;
    RingIndex study_area_;
    std::optional<DataOutline> outline_;
    RingIndex world_;
    RingIndex known_;
    RingIndex land_;
    Clip own_side_ = Clip::none;
};

/// One cut of a footprint, for points in any system. Use one per thread.
class Stencil {
public:
    Stencil(std::shared_ptr<const Footprint> footprint, Cut cut, const Crs& crs);

    /// Not zero for each point that the surface covers.
    std::vector<std::uint8_t> covers(std::vector<double> x, std::vector<double> y) const;

private:
    std::shared_ptr<const Footprint> footprint_;
    Cut cut_;
    Transform to_map_;
    bool is_on_map_;
};

}  // namespace bsps
