#pragma once

#include "ui/map/scene.h"
#include "ui/report/figure.h"

namespace bsps::ui {

/// Makes the map figures of one run. It krigs, so use it off the UI thread; its figures may be painted on any.
class MapFigures {
public:
    /// A surface gets about `cells` cells.
    MapFigures(ChartInput input, Backdrop backdrop, const Job& job, double cells = 500'000);

    std::shared_ptr<const Scene> scene(const MapView& wanted, const Job& job);
    Figure make(const Slide& slide, const Job& job) { return make(slide, scene(slide.map, job)); }
    Figure make(const Slide& slide, const std::shared_ptr<const Scene>& shown) const;

    /// About layers that are missing from the maps.
    const Notices& warnings() const { return warnings_; }

private:
    void adopt(Basemap basemap);

    ChartInput input_;
    Backdrop backdrop_;
    double cells_;
    std::shared_ptr<const MapSpace> space_;
    std::shared_ptr<const Basemap> basemap_;
    Extent tiled_;
    std::map<bool, std::tuple<bool, Extent, Surface>> surfaces_;  ///< The last with predictions, and the last without.
    Notices warnings_;
};

}  // namespace bsps::ui
